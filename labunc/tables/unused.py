"""Checks that the columns which an import leaves unused cannot change its answer, and runs those checks in order."""

from labunc.tables import contents, groups, qualifiers, scales
from labunc.tables.blocks import Blocks
from labunc.tables.body import Body
from labunc.tables.columns import Source
from labunc.tables.options import BLOCK, EACH, MULTIPLY, ONLY

_BLOCKS = "the blocks of the table"


class UnusedColumns:
    """The columns that no import column took, and the titles of the blocks, which sort the rows as a column does."""

    def __init__(self, body: Body, blocks: Blocks) -> None:
        self._body = body
        self._titles = blocks.titles()
        self._sections: groups.Labels = self._titles
        if not self._sections:
            self._sections = blocks.sections()
        # Taken from all the rows, so that a row's label does not depend on which others are left out.
        self._whole = Body(body.reading, body.columns, body.rows)
        self._known_labels: dict[int, groups.Labels] = {}

    def _labels(self, source: Source) -> groups.Labels:
        if source.index not in self._known_labels:
            self._known_labels[source.index] = groups.labels_in(self._whole, source)
        return self._known_labels[source.index]

    def _answer(self, source: Source) -> str:
        """Return what the user has said to do about a column, or an empty text."""
        return self._body.reading.options.other_columns.get(source.letter, "")

    def keep_chosen_rows(self) -> None:
        """Apply the answers such as "only Lead". They hold whether or not the table would raise the question."""
        body = self._body
        sections = self._sections
        if not sections:
            sections = {row.number: "" for row in body.rows}
        groups.keep_only(body, BLOCK, _BLOCKS, sections)
        for source in body.reading.available:
            if self._answer(source).startswith(ONLY):
                groups.keep_only(body, source.letter, str(source), self._labels(source))

    def check(self) -> None:
        """Use, or ask about, whatever could change the answer."""
        body = self._body
        if not body.rows or not body.results:
            return
        self._check_titles()
        of_qualifiers = qualifiers.use_qualifiers(body)
        unused = [source for source in body.reading.unused if source not in of_qualifiers]
        of_units = [source for source in unused if scales.is_of_units(body, source)]
        others = [source for source in unused if source not in of_units]
        if body.quantity:
            others = self._check_groups(groups.Grouping(body, body.quantity), others)
        self._offer_each()
        if any(question.groups for question in body.reading.questions):
            return  # "only Lead" may leave one unit and one factor
        for source in others:
            if scales.is_of_factors(body, source) or self._answer(source) == MULTIPLY:
                scales.ask_about_factors(body, source)
        if not body.reading.sources.get("unit"):
            for source in of_units:
                scales.use_units(body, source, self._labels(source))
        if body.factors and body.quantity:  # 1.2 g/L and 1.3 mg/L lie far apart only once they are converted
            others = [source for source in others if source.index not in body.reading.applied]
            self._check_groups(groups.Grouping(body, body.quantity), others)

    def _offer_each(self) -> None:
        """Put the question that lists the groups wherever the answer is "one for each", even if they look alike."""
        body = self._body
        answers = body.reading.options.other_columns
        sortings = []
        if self._sections:
            sortings.append((BLOCK, _BLOCKS, self._sections))
        for source in body.reading.unused:
            sortings.append((source.letter, str(source), self._labels(source)))
        for key, title, labels in sortings:
            if answers.get(key) == EACH and len(groups.names_in(body, labels)) > 1:
                groups.ask_which(body, key, title, labels, "The rows are in several groups")

    def _check_titles(self) -> None:
        if self._titles and len(groups.names_in(self._body, self._titles)) > 1:
            doubt = "Another block begins here, under a title of its own"
            groups.ask_which(self._body, BLOCK, _BLOCKS, self._titles, doubt)

    def _check_groups(self, grouping: groups.Grouping, sources: list[Source]) -> list[Source]:
        """Ask about whatever sorts the results into groups. Return the columns that may still be factors."""
        body = self._body
        remaining = [source for source in sources if scales.is_headed_as_factor(source)]
        if self._titles:
            grouping.remember(self._titles)
        # A name makes a better question than a number that divides the rows in the same way.
        names_first = sorted(sources, key=lambda source: not contents.holds_names(body.texts(source)))
        for source in names_first:
            labels = self._labels(source)
            if source in remaining or grouping.are_standards(labels):
                continue
            more_choices = scales.multiplying(body, source)
            answer = groups.check_column(body, grouping, source, labels, *more_choices)
            if answer == MULTIPLY:
                scales.multiply(body, source)
            elif answer is None and not self._answer(source).startswith(ONLY):
                remaining.append(source)
        if self._sections and grouping.are_far_apart(self._sections, lone_rows_count=False):
            doubt = "Another part of the table begins here, and the results of the parts lie far apart"
            groups.ask_which(body, BLOCK, _BLOCKS, self._sections, doubt)
        return remaining
