"""What the user may decide about a table, and the questions that ask for a decision."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from labunc.calc.numerals import DecimalMark

DateOrder = Literal["day-first", "month-first"]
PercentAs = Literal["percent", "fraction"]

# By name, in the order they are tried.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
# The options that settle a doubt, with the values that each can have.
ANSWERS = {
    "decimal_mark": (".", ","),
    "date_order": ("day-first", "month-first"),
    "percent_as": ("percent", "fraction"),
    "small_percentages": ("percent", "fraction"),
    "summary_rows": ("skip", "keep"),
    "repeated_rows": ("replicates", "faults"),
    "struck_out": ("skip", "keep"),
    "relative_as": ("percent", "fraction", "absolute"),
}

# The answers about a column that the import does not ask for. Those that end in a colon go on.
ONLY = "only:"  # with a label: read the rows that have it
EACH = "each"  # one calculation for each label; for the reader alone, the question stays open
IGNORE = "ignore"
MULTIPLY = "multiply"
CONVERT = "convert"
SIGNS = "signs:"  # with the letters of the columns that it qualifies, or none
BELOW = "below:"  # with the mark that means "less than"
BLOCK = "block"  # in place of a column's letter: the blocks that stand one under another


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user has decided about a table. Whatever is left as None is worked out, or asked about."""

    # These three shape the grid, so changing one needs the source again.
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None  # a name in SEPARATORS

    header_row: int | None = None  # its row number; 0 where there is no header
    # A column's name → its source columns, counted from 0. An empty list leaves it out.
    assignment: Mapping[str, Sequence[int]] = field(default_factory=dict)
    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None
    percent_as: PercentAs | None = None  # 98.5 % in a column that is not of percentages
    small_percentages: PercentAs | None = None  # 0.985, with no sign, in a column of percentages
    summary_rows: Literal["skip", "keep"] | None = None
    repeated_rows: Literal["replicates", "faults"] | None = None  # a laboratory's further rows, in a round
    skip_rows: Collection[int] = ()
    struck_out: Literal["skip", "keep"] | None = None
    relative_as: Literal["percent", "fraction", "absolute"] | None = None  # an uncertainty that may be relative
    # A source column's letter, or "block" → what to do about it: "only:Lead", "ignore", …
    other_columns: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, str] = field(default_factory=dict)  # a word → "yes" or "no"

    def answer_to(self, question: "Question") -> str | None:
        """Return what these options say to a question that is not one of `assignment`."""
        answer = getattr(self, question.option)
        if question.column is not None:
            answer = answer.get(question.column)
        if answer is None:
            return None
        return str(answer)


class Choice(NamedTuple):
    """One possible answer to a question: the value for its option, and the words that the user sees."""

    value: str | int
    label: str


class Question(NamedTuple):
    """Something the table does not settle. The field of `Options` named `option` answers it."""

    option: str
    message: str
    choices: tuple[Choice, ...]
    column: str | None = None  # the key, where the option is a mapping: for `assignment`, a column's name
    title: str = ""  # a few words to stand over the answer once it is given

    @property
    def groups(self) -> list[str]:
        """The labels for which it offers "only this one"."""
        answers = [str(choice.value) for choice in self.choices]
        return [answer.removeprefix(ONLY) for answer in answers if answer.startswith(ONLY)]
