"""Remembered layouts on a page: applying one to a new table, and remembering the answers about this one.

A layout is applied when a table is first seen, by giving its answers as the user would have. From then on they are
in the form like any others, and can be changed there.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, may
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.layouts import services
from labunc.layouts.matching import Arrangement, Match, Recalled, find_matches, recall
from labunc.layouts.models import RememberedLayout
from labunc.records.documents import fingerprint
from labunc.tables import Column, Options, Reading
from labunc.web.imports.entry import TableEntry


class Offer(NamedTuple):
    """A remembered layout that fits the table, with the options that would read the table by it."""

    match: Match
    recalled: Recalled


class Memory:
    """The remembered layouts that fit a request's table, and the one that is applied to it.

    Include web/imports/remembered.html and remember.html with this as `memory`.

    `arrangement` is the name of the one that the user has chosen, or empty. A remembered layout may change it.
    """

    def __init__(
        self, request: HttpRequest, table: TableEntry, arrangements: Sequence[Arrangement], arrangement: str = ""
    ) -> None:
        self._request = request
        self._table = table
        self._arrangements = arrangements
        self.arrangement = arrangement
        self.name = self._field("remember_as")
        self.error = ""
        self.offers: list[Offer] = []
        self.applied: Offer | None = None
        self._saved: RememberedLayout | None = None
        self._reading: Reading | None = None
        self._columns: Sequence[Column] = ()
        if table.grid:
            for match in find_matches(table.source, table.grid, table.options, arrangements):
                recalled = recall(match)
                if recalled:
                    self.offers.append(Offer(match, recalled))
            self._choose()

    def _field(self, name: str) -> str:
        return str(self._request.POST.get(f"table-{name}", ""))

    def _choose(self) -> None:
        """Decide which layout applies, and drop the form's answers if they were given under another."""
        if self._field("remembered_for") != self.table_key:
            self._choose_for_a_new_table()
            return
        picked = self._field("remembered")
        for offer in self.offers:
            if str(offer.match.layout.pk) == picked:
                self.applied = offer
                break
        # A paste that is edited may no longer raise the doubts that were answered for it.
        was_edited = self._field("remembered_text") not in ("", self.text_key)
        if picked != self._field("remembered_shown") or was_edited:
            self._start_again()

    def _choose_for_a_new_table(self) -> None:
        """Apply a layout unasked, if it is the only one that fits."""
        if self.arrangement == self._field("remembered_arrangement"):  # it was not the user who chose it
            self.arrangement = ""
        fitting = self.offers
        if self.arrangement:
            fitting = [offer for offer in fitting if offer.match.arrangement.name == self.arrangement]
        if len(fitting) == 1:
            self.applied = fitting[0]
            self._start_again()

    def _start_again(self) -> None:
        """Drop the answers in the form, for those of the applied layout or for none."""
        if self.applied:
            self.arrangement = self.applied.match.arrangement.name
            self._table.start_again(self.applied.recalled.options)
        else:
            opened = self._table.options
            self.arrangement = ""
            self._table.start_again(Options(sheet=opened.sheet, encoding=opened.encoding, separator=opened.separator))

    @property
    def table_key(self) -> str:
        """A digest that differs for another table, and for another sheet or way of opening this one."""
        options = self._table.options
        return fingerprint([self._table.identity, options.sheet, options.encoding, options.separator])

    @property
    def text_key(self) -> str:
        """A digest of the pasted text, by which an edit to it is noticed."""
        return fingerprint(self._table.text.encode(errors="replace").decode())

    def see(self, reading: Reading | None, columns: Sequence[Column]) -> None:
        """Take note of how the table was read in the end."""
        self._reading = reading
        self._columns = columns

    @property
    def is_changed(self) -> bool:
        """Whether the user has answered otherwise than the applied layout, or has answered more."""
        if not self.applied:
            return False
        recalled = self.applied.recalled.options
        options = replace(self._table.options, skip_rows=recalled.skip_rows)
        same_columns = list(self._columns) == list(self.applied.match.arrangement.columns)
        return not (same_columns and options == recalled)

    @cached_property
    def draft(self) -> RememberedLayout | None:
        """The unsaved layout that the user could have remembered now. None if there is nothing new to remember."""
        if not self._reading or not self._reading.ok:
            return None
        if not may(self._request.user, Right.DRAFT):
            return None
        earlier = None
        if self.applied:
            if not self.is_changed:
                return None
            earlier = self.applied.match.layout
        title = self._arrangement_title()
        draft = services.layout_of(self._reading, self._columns, title, earlier)
        if draft and earlier and set(draft.description) == set(earlier.description):
            return None
        return draft

    def _arrangement_title(self) -> str:
        for arrangement in self._arrangements:
            if arrangement.name == self.arrangement:
                return arrangement.title
        return ""

    def remember(self, page: object) -> bool:
        """Save the answers, if the user gave them a name. False where `error` says why that failed."""
        actor = self._request.user
        if not (self.name.strip() and self.draft and isinstance(actor, Account)):
            return True
        try:
            self._saved = services.remember(actor, self.draft, self.name, str(page))
        except Refusal as refusal:
            self.error = refusal.faults[0].message
        except Conflict as conflict:
            self.error = str(conflict)
        return not self.error

    def announce(self) -> None:
        """Say what `remember` saved, once the import has succeeded too."""
        if self._saved:
            messages.success(self._request, _("The layout is remembered as “%s”.") % self._saved)
