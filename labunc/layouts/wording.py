"""Remembered answers as sentences."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from labunc.calc.refusal import quoted
from labunc.layouts.answers import Precedent
from labunc.tables import ENCODINGS, Column, Reading
from labunc.tables.options import ONLY

_NAMED = 6  # source columns of one use


def describe(
    reading: Reading, columns: Sequence[Column], answers: Mapping[str, Any], precedents: Sequence[Precedent]
) -> list[str]:
    """Return a sentence for each remembered answer: how the file is opened, its columns, and the settled doubts."""
    sentences = list(_opening(answers))
    if "assignment" in answers:
        sentences.extend(_assignment(reading, columns))
    sentences.extend(_selections(reading, answers))
    sentences.extend(_precedent(precedent) for precedent in precedents)
    return sentences


def describe_arrangement(title: str) -> list[str]:
    """Return the sentence that names the chosen set of columns, in a list that is empty if none was chosen."""
    if not title:
        return []
    return [_("Arrangement: %s.") % (title[0].lower() + title[1:])]


def _opening(answers: Mapping[str, Any]) -> Iterator[str]:
    if "sheet" in answers:
        yield _("The sheet is %s.") % quoted(answers["sheet"])
    if "encoding" in answers:
        yield _("The encoding is %s.") % ENCODINGS[answers["encoding"]]
    if "separator" in answers:
        yield _("Separator: %s.") % answers["separator"]
    if "header_row" in answers:
        yield _("The header is in row %s.") % answers["header_row"]


def _assignment(reading: Reading, columns: Sequence[Column]) -> Iterator[str]:
    for column in columns:
        sources = [str(source) for source in reading.sources[column.name]]
        if len(sources) > _NAMED:
            sources[_NAMED:] = ["…"]
        if sources:
            yield _("%(use)s: %(sources)s.") % {"use": column.title, "sources": ", ".join(sources)}


def _selections(reading: Reading, answers: Mapping[str, Any]) -> Iterator[str]:
    by_letter = {source.letter: source for source in reading.available}
    for letter, answer in answers.get("other_columns", {}).items():
        label = quoted(answer.removeprefix(ONLY))
        if letter in by_letter:
            yield _("Only the rows with %(label)s in %(column)s.") % {"label": label, "column": by_letter[letter]}
        else:
            yield _("Only the block %s.") % label


def _precedent(precedent: Precedent) -> str:
    option = precedent["option"]
    answer = precedent["answer"]
    sentences = {
        ("decimal_mark", "."): _("The decimal mark is a point."),
        ("decimal_mark", ","): _("The decimal mark is a comma."),
        ("date_order", "day-first"): _("Dates have the day first."),
        ("date_order", "month-first"): _("Dates have the month first."),
        ("percent_as", "percent"): _("50\u00a0% stands for 50."),
        ("percent_as", "fraction"): _("50\u00a0% stands for a half."),
        ("small_percentages", "percent"): _("Small percentages are in percent: 1 is 1\u00a0%."),
        ("small_percentages", "fraction"): _("Percentages are fractions: 1 is 100\u00a0%."),
        ("struck_out", "skip"): _("Struck-out values are left out."),
        ("repeated_rows", "replicates"): _("Repeated rows are replicates."),
    }
    if (option, answer) in sentences:
        return sentences[option, answer]
    if option == "summary_rows":
        labels = ", ".join(quoted(label) for label in precedent["evidence"])
        return _("Summaries labelled %s are left out.") % labels
    subject = precedent["title"] or quoted(precedent["key"])
    label = precedent["label"]
    subject = subject[:1].upper() + subject[1:]
    label = label[:1].lower() + label[1:]
    return f"{subject}: {label}."
