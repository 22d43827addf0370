"""The form for a remembered layout."""

from labunc.layouts.models import RememberedLayout
from labunc.records.forms import RecordForm


class RenameForm(RecordForm[RememberedLayout]):
    """Changes a layout's name, which is all of it that can be edited."""

    class Meta:
        model = RememberedLayout
        fields = ["name"]
