"""How a verdict looks, on a page and in a report. Its words always go with its colour."""

from django.utils.translation import gettext as _

from compliance.calc.decision import VERDICTS
from compliance.calc.sequential_assay import OUTCOMES
from labunc.reports import Tone

_WORDS: dict[str, str] = {str(key): words for labels in (VERDICTS, OUTCOMES) for key, words in labels.items()}
_TONES: dict[str, Tone] = {"pass": "good", "fail": "bad", "conditional-fail": "bad", "": "", "continue": ""}


def words_of(verdict: str) -> str:
    return _(_WORDS[verdict]) if verdict else _("Not judged")


def tone_of(verdict: str) -> Tone:
    return _TONES.get(verdict, "warning")
