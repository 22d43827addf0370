"""Remembering how a table was read. A layout is renamed by `save_record`, and forgotten by `set_retired`."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.calc.refusal import Refusal
from labunc.layouts.answers import is_contradicted, precedents_of, standing_answers
from labunc.layouts.matching import header_of, purpose_of
from labunc.layouts.models import RememberedLayout
from labunc.layouts.wording import describe, describe_arrangement
from labunc.records.services import save_record, store
from labunc.tables import Column, Reading

_OPENING = ("sheet", "encoding", "separator", "header_row")


def layout_of(
    reading: Reading,
    columns: Sequence[Column],
    arrangement: str = "",
    earlier: RememberedLayout | None = None,
) -> RememberedLayout | None:
    """Return what can be remembered of a reading, as an unsaved layout. None without a header, or without answers.

    `arrangement` is the title of the columns, if the user chose them. The answers of an `earlier` layout are kept
    where this table did not raise their question.
    """
    headers = header_of(reading)
    if not headers:
        return None
    options = reading.options
    answers = {name: getattr(options, name) for name in _OPENING if getattr(options, name)}
    answers |= standing_answers(options)
    precedents = precedents_of(reading, columns)
    if earlier:
        answered = {(precedent["option"], precedent["key"]) for precedent in precedents}
        for precedent in earlier.precedents:
            question = (precedent["option"], precedent["key"])
            if question not in answered and not is_contradicted(precedent, options):
                precedents.append(precedent)

    description = describe_arrangement(arrangement)
    description += describe(reading, columns, answers, precedents)
    if not description:
        return None
    return RememberedLayout(
        headers=headers,
        columns=[[column.name, column.title] for column in columns],
        purpose=purpose_of(columns),
        arrangement=arrangement,
        answers=answers,
        precedents=precedents,
        description=description,
    )


@transaction.atomic
def remember(actor: Account, layout: RememberedLayout, name: str, page: str) -> RememberedLayout:
    """Save what `layout_of` gave. Under the name of a layout for the same headers and columns, it changes that one."""
    require(actor, Right.DRAFT)
    layout.name = " ".join(name.split())
    layout.page = page[:200]
    namesake = RememberedLayout.named(name)
    if namesake is None:
        return save_record(actor, layout)
    if namesake.headers != layout.headers or namesake.purpose != layout.purpose:
        raise Refusal("name", _("Another table is remembered under this name. Choose another name."))
    for field in ("columns", "arrangement", "answers", "precedents", "description"):
        setattr(namesake, field, getattr(layout, field))
    return store(actor, namesake, action="changed")
