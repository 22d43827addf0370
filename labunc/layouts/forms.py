from labunc.layouts.models import RememberedLayout
from labunc.records.forms import RecordForm


class RenameForm(RecordForm[RememberedLayout]):
    class Meta:
        model = RememberedLayout
        fields = ["name"]
