"""Reports of this laboratory's records: its letterhead, and who approved what."""

from collections.abc import Sequence
from datetime import datetime

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from labunc.laboratory.models import Laboratory
from labunc.reports.blocks import Block, Code, Facts, Heading, Letterhead, Notice, Report, Small, Text
from labunc.reports.pdf import render
from labunc.review.models import Reviewed, Status
from labunc.web.templatetags.pages import when


def as_pdf(report: Report) -> bytes:
    """Under the laboratory's name and logo."""
    laboratory = Laboratory.current()
    language = (get_language() or "en").partition("-")[0]
    return render(report, Letterhead(laboratory.name, laboratory.logo_png, _("Page {page} of {pages}"), language))


def reviewed_report(
    record: Reviewed, kind: Text, title: Text, blocks: Sequence[Block], landscape: bool = False
) -> Report:
    """Marked unless the record is in force, and closed by its approvals."""
    caution = caution_of(record)
    return Report(
        title,
        reference_of(record),
        date_of(record),
        [
            *([Notice(caution, "warning" if record.is_intact else "bad")] if caution else []),
            *blocks,
            *approvals(record),
        ],
        kind,
        marking_of(record),
        landscape,
    )


def date_of(record: Reviewed) -> datetime:
    """That of its approval, so that an approved report is the same whenever it is made."""
    return record.reviewed_at if record.was_approved and record.reviewed_at else record.updated_at


def reference_of(record: Reviewed) -> str:
    names = {"record": str(record._meta.verbose_name).capitalize(), "number": record.pk, "revision": record.revision}
    return _("%(record)s %(number)s, revision %(revision)s") % names


def marking_of(record: Reviewed) -> str:
    if not record.is_intact:
        return _("Altered")
    markings: dict[str, str] = {
        Status.DRAFT: _("Draft"),
        Status.SUBMITTED: _("Draft, in review"),
        Status.SUPERSEDED: _("Superseded"),
        Status.RETIRED: _("Retired") if record.was_approved else _("Discarded draft"),
    }
    return markings.get(record.status, "")


def caution_of(record: Reviewed) -> str:
    """Why the record must not be relied on, if there is a reason."""
    if not record.is_intact:
        return _("What is stored no longer matches this revision's fingerprint. It must not be used.")
    if not record.was_approved:
        return _("This revision has not been approved. Do not report results with it.")
    if record.status == Status.SUPERSEDED:
        return _("A later revision has superseded this one, which is kept for the record.")
    if record.status == Status.RETIRED:
        return _("This revision has been taken out of use, and is kept for the record.")
    return ""


def approvals(record: Reviewed) -> list[Block]:
    others = ", ".join(str(editor) for editor in record.editors.exclude(pk=record.author_id))
    rows: list[tuple[Text, Text]] = [
        (_("Status"), _("Revision %(number)s, %(status)s") % _standing(record)),
        (_("Author"), f"{record.author}, {when(record.created_at)}"),
        (_("Also edited by"), others),
    ]
    if record.snapshot is not None:
        submitted = f"{record.submitted_by}, {when(record.submitted_at)}"
        rows.append((_("Submitted by"), _commented(submitted, record.submit_comment)))
    approved = _commented(f"{record.reviewed_by}, {when(record.reviewed_at)}", record.review_comment)
    rows.append((_("Approved by"), approved if record.was_approved else _("Not approved")))
    if record.snapshot is not None:
        rows.append((_("Calculated with"), f"labunc {record.snapshot.get('software_version', '')}"))
        rows.append((_("Fingerprint, SHA-256"), Code(record.fingerprint)))
    blocks: list[Block] = [Heading(_("Approval")), Facts(rows)]
    if record.was_approved and record.self_approved:
        own_work = _(
            "This revision was approved by its own author or editor. "
            "The laboratory had switched off the rule that a second person approves."
        )
        blocks.append(Notice(own_work))
    return blocks


def _standing(record: Reviewed) -> dict[str, object]:
    return {"number": record.revision, "status": record.get_status_display().lower()}


def _commented(who: str, comment: str) -> Text:
    return [who, Small(f"\n“{comment}”")] if comment else who
