"""The ways in which a table of limits can join those of a specification."""

from typing import Any

from django.utils.translation import gettext as _

from compliance.models import Specification
from compliance.specifications import services, table
from compliance.specifications.document import FIGURE_LABELS, WrittenSpecification
from compliance.specifications.forms import LimitImportForm
from compliance.written import key_of
from labunc.accounts.models import Account
from labunc.calc.validation import validate
from labunc.tables import Reading
from labunc.web.imports import Way, add_or_replace, losses_between
from labunc.web.templatetags.figures import plain

WrittenLimit = dict[str, Any]


def limit_ways(actor: Account, specification: Specification, reading: Reading, form: LimitImportForm) -> list[Way]:
    """Either way issues a new version, and a limit that the table names becomes as its row says."""
    before = services.as_written(specification.current)
    in_force = {key_of(limit["analyte"]): limit for limit in before["limits"]}

    def way(name: str, label: str, limits: list[WrittenLimit]) -> Way:
        changes = {"limits": limits, "reason": form.cleaned_data["reason"]}
        validate(WrittenSpecification, before | changes).checked_rule()

        def save() -> Specification:
            specification.version = form.cleaned_data["seen"]
            return services.revise_specification(actor, specification, changes)

        after = {key_of(limit["analyte"]): limit for limit in limits}
        counts = {"version": specification.latest + 1, "all": len(after), "added": len(after.keys() - in_force)}
        summary = _("Version %(version)s will have %(all)s limits. Analytes added: %(added)s.") % counts
        old = {limit["analyte"]: _facts(limit) for limit in in_force.values()}
        new = {limit["analyte"]: _facts(after[key]) for key, limit in in_force.items() if key in after}
        return Way(name, label, save, [summary], losses_between(old, new))

    given = table.limits_of(reading)
    named = {key_of(limit["analyte"]) for limit in given}
    others = [limit for key, limit in in_force.items() if key not in named]
    add = way("add", _("Add the table's limits, and update those that are there"), given + others)
    replace = way("replace", _("Replace all limits with the table's"), given)
    return add_or_replace(add, replace)


def _facts(limit: WrittenLimit) -> dict[str, str]:
    """What a limit says, by label. Its unit stands with each bound."""
    labels = {column.name: column.title for column in table.COLUMNS} | FIGURE_LABELS
    facts = {}
    for name, value in limit.items():
        if name in ("analyte", "unit") or value is None or value is False:
            continue
        if value is True:
            text = _("yes")
        elif isinstance(value, list):
            text = "; ".join(value)
        elif name in ("lower", "upper"):
            text = f"{plain(value)} {limit['unit']}".strip()
        else:
            text = plain(value)
        facts[str(labels.get(name, name))] = text
    return facts
