from django import forms
from django.utils.translation import gettext_lazy as _

from compliance.calc.decision import VERDICTS
from compliance.samples.services import Listing, list_samples


class SampleFilterForm(forms.Form):
    """What the list of samples is narrowed by, on the page and in the API."""

    q = forms.CharField(label=_("Sample begins with"), required=False, max_length=200, widget=forms.SearchInput)
    verdict = forms.ChoiceField(
        label=_("Conclusion"),
        required=False,
        choices=[("", _("Any")), ("incomplete", _("Incomplete")), *VERDICTS.items()],
    )
    before = forms.IntegerField(required=False, min_value=1, max_value=10**18, widget=forms.HiddenInput)

    def listing(self, size: int) -> Listing:
        """Return one page of the samples that are asked for."""
        if not self.is_valid():
            return Listing([], None)
        asked = self.cleaned_data
        return list_samples(size, asked["q"], asked["verdict"], asked["before"])
