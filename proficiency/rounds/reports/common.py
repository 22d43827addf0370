"""What the reports of a round have in common."""

from django.utils.translation import gettext as _

from labunc.reports import Facts, Picture
from labunc.web.templatetags.pages import when
from proficiency.models import Round
from proficiency.rounds.plots.catalogue import Plot


def scheme_name(round: Round) -> str:
    """Return the name of the round's scheme, as it was when the round was submitted."""
    return str(round.snapshot["scheme"]) if round.snapshot else round.scheme.name


def heading_facts(round: Round, *more: tuple[str, str]) -> Facts:
    """Return the facts that head a report, and any more."""
    closed = when(round.closing_date) if round.closing_date else ""
    return Facts([(_("Scheme"), scheme_name(round)), (_("Closing date"), closed), *more])


def picture(plot: Plot) -> Picture:
    """Draw a plot, with its caption."""
    return Picture(plot.draw(), f"{plot.title}. {plot.caption}", plot.width)
