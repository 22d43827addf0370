"""A participant's own report.

It must name no other participant, so it holds no text that someone typed about the round (notes, reasons, comments),
and only those warnings that are known never to list codes.
"""

import io
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from labunc.calc.registry import Progress
from labunc.reports import Answer, Block, Code, Facts, Heading, Notice, Paragraph, Report
from labunc.reports.records import as_pdf, caution_of, marking_of, reference_of
from labunc.web.templatetags.figures import sig, worded
from labunc.web.templatetags.pages import when
from proficiency.models import Participant, Round
from proficiency.rounds.display import across, words
from proficiency.rounds.plots.catalogue import participant_plots
from proficiency.rounds.reports.common import heading_facts, picture
from proficiency.rounds.scored_results import Line, Sheet, participants_of

IMPERSONAL = (
    *("few-participants", "uncertain-assigned-value", "reference-differs", "bimodal"),
    *("items-not-homogeneous", "items-not-stable"),
)
Own = list[tuple[Sheet, Line]]


def personal_report(round: Round, participant: Participant, own: Own) -> bytes:
    """Return one participant's PDF."""
    blocks = [*_scores(round, participant, own), *_remarks(participant, own)]
    blocks += [*map(picture, participant_plots(own)), *_methods(own), *_approval(round)]
    dated = round.updated_at
    if round.was_approved and round.reviewed_at:
        dated = round.reviewed_at
    kind = _("Participant's report")
    return as_pdf(Report(round.title, reference_of(round), dated, blocks, kind, marking_of(round)))


def _scores(round: Round, participant: Participant, own: Own) -> Iterator[Block]:
    standing = getattr(participant, "standing", None)
    if caution := caution_of(round):
        yield Notice(caution)
    verdict = across.verdict([standing]) if standing else _("Nothing was scored")
    yield Answer(verdict, participant.name, _("Participant %s") % participant.code)
    combined = ""
    if standing and standing.mean_squared_z is not None and len(own) > 1:
        combined = sig(standing.mean_squared_z)
    yield heading_facts(round, (_("Mean squared z"), combined))
    if own:
        yield across.own_table(own)


def _remarks(participant: Participant, own: Own) -> Iterator[Block]:
    remarks = defaultdict(list)
    for sheet, _line in own:
        if sheet.diagnostics and any(slip.lab == participant.code for slip in sheet.diagnostics.slips):
            slip = _("Your result would fit but for a power of ten. Check the unit, dilution and decimal point.")
            remarks[slip].append(str(sheet.measurand))
        for warning in sheet.summary.warnings if sheet.summary else ():
            if warning.code in IMPERSONAL:
                remarks[worded(warning.message)].append(str(sheet.measurand))
    if remarks:
        yield Heading(_("Remarks"))
    for remark, measurands in remarks.items():
        yield Notice(f"{'; '.join(measurands)}: {remark}")


def _methods(own: Own) -> Iterator[Block]:
    methods = defaultdict(list)
    for sheet, _line in own:
        methods[tuple(words.scoring_facts(sheet.scoring))].append(str(sheet.measurand))
    if methods:
        yield Heading(_("How the results were scored"))
    for facts, measurands in methods.items():
        named = "; ".join(measurands) + ". " if len(methods) > 1 else ""
        yield Paragraph(named + " ".join(f"{label}: {value}." for label, value in facts))


def _approval(round: Round) -> Iterator[Block]:
    """Yield the approval, without the names of the staff, who are the participants of some schemes."""
    rows = [(_("Approved"), when(round.reviewed_at) if round.was_approved else _("Not approved"))]
    yield Heading(_("Approval"))
    yield Facts([*rows, (_("Fingerprint, SHA-256"), Code(round.fingerprint) if round.fingerprint else "")])


def personal_reports(round: Round, sheets: list[Sheet], progress: Progress) -> bytes:
    """Return every participant's PDF, in one zip."""
    own: dict[int, Own] = defaultdict(list)
    for sheet in sheets:
        for line in sheet.lines:
            own[line.participant].append((sheet, line))
    participants = participants_of(round)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for done, (name, participant) in enumerate(_file_names(participants).items()):
            progress(done / len(participants))
            archive.writestr(f"participant-{name}.pdf", personal_report(round, participant, own[participant.pk]))
    return file.getvalue()


def _file_names(participants: list[Participant]) -> dict[str, Participant]:
    """A/1 and a-1 must not overwrite each other when unpacked, or one would be sent the other's report."""
    stems = {}
    for participant in participants:
        stems[participant] = "-".join(re.findall(r"[\w-]+", participant.code))
    uses = Counter(stem.casefold() for stem in stems.values())
    named = {}
    for participant, stem in stems.items():
        is_shared = uses[stem.casefold()] > 1
        named[f"{stem}.{participant.pk}" if is_shared else stem] = participant
    return named
