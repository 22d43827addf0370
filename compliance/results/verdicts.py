"""How a verdict looks, on a page and in a report. Its words always go with its colour."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from compliance.calc.decision import VERDICTS
from compliance.calc.sequential_assay import OUTCOMES
from compliance.models import Result
from labunc.reports import Tone

_WORDS: dict[str, str] = {"incomplete": gettext_noop("Incomplete")}  # of a sample
_WORDS.update(VERDICTS.items())  # of a result
_WORDS.update(OUTCOMES.items())  # of a sequential assay
_TONES: dict[str, Tone] = {"pass": "good", "fail": "bad", "conditional-fail": "bad", "": "", "continue": ""}


def words_of(verdict: str) -> str:
    """Return a verdict in words."""
    return _(_WORDS[verdict]) if verdict else _("Not judged")


def tone_of(verdict: str) -> Tone:
    """Return the colour of a verdict, by its name in the style sheet."""
    return _TONES.get(verdict, "warning")


def caveat_of(result: Result) -> str:
    """Return the few words that go with a result's verdict wherever it is shown."""
    if result.held:
        return _("held for QA")
    if result.is_doubtful:
        return _("doubtful")
    if not result.near_limit:
        return ""
    if result.findings["situation"] in ("outside", "outside-within-U"):
        return _("beyond the limit, but accepted by the rule")
    return _("near or over the limit")
