"""What a header says: the column it names, its unit, its coverage factor, and whether it is relative."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from labunc.tables.columns import Column, Source
from labunc.tables.units import is_unit, looks_like_unit

_LONGEST = 200
_BRACKETED = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]](.*)")
_LAST_BRACKETS = re.compile(r"(.+) [(\[](.+)[)\]]()")
_BEFORE_UNIT = re.compile(r", ?| / | in | ")
_SPREAD = re.compile(r"[us]|sd|mu|sigma|.*(?:uncertainty|deviation)")
_NUMBERED = re.compile(r"(.+?)(?:no|nr)?(\d{1,4})|(.+) ([a-f])", re.IGNORECASE)
_FACTOR = r"([1-9](?:[.,]\d{1,3})?)(?![\d.])"
_COVERAGE = re.compile(
    rf"(?<![^\W_])(?:[kк]p?|coverage factor) ?[=:≈] ?{_FACTOR}"
    rf"|(?<=^u[ _])k ?{_FACTOR}"
    rf"|(?<=[(\[])(?:k ?{_FACTOR}|±? ?{_FACTOR} ?(?:σ|sigma|sd))(?=[)\]])",
    re.IGNORECASE,
)
_STANDARD = re.compile(r"^(u|uncertainty) ?[(\[](?:standard|std\.?)[)\]]", re.IGNORECASE)
_CONFIDENCE = re.compile(r"(?:p ?= ?|~|≈)?(?<![\d.])95(?:[.,]45?)? ?%(?: ?(?:ci|cl|confidence))?", re.IGNORECASE)
_RELATIVE = re.compile(r"(?:(?<![^\W_])|(?<=^u))(?:rel(?:ativ\w*)?|отн(?:осит\w*)?|відносн\w*)\b\.?", re.IGNORECASE)


@lru_cache(maxsize=4096)
def source(index: int, header: str) -> Source:
    """Take a header apart. `Lead (mg/kg)`, `Lead [mg/kg]` and `Lead, mg/kg` are all Lead, in mg/kg."""
    text, k = _without_coverage(" ".join(header[:_LONGEST].split()))
    relative = "%" in text or bool(_RELATIVE.search(text))
    label, unit = _label_and_unit(text)
    if unit and _RELATIVE.search(unit):
        unit = _RELATIVE.sub("", unit).strip(" ,;") or None
    return Source(index, str(header), label, unit, k, relative)


def _without_coverage(text: str) -> tuple[str, Decimal | None]:
    """`U (mg/kg, k=2, 95 %)` is `U (mg/kg)` with a k of 2. That 95 % does not make it a relative one."""
    k = None
    rest = text
    if match := _COVERAGE.search(text):
        k = Decimal(match[match.lastindex or 0].replace(",", "."))
        rest = _COVERAGE.sub("", text, count=1)
    elif match := _STANDARD.search(text):
        k = Decimal(1)
        rest = match[1] + text[match.end() :]
    if k or _SPREAD.fullmatch(key(_CONFIDENCE.sub("", rest))):
        rest = _CONFIDENCE.sub("", rest)
    if rest == text:
        return text, None
    rest = re.sub(r"(?<=[(\[])[ ,;]+|[ ,;]+(?=[)\]])", "", rest)
    rest = re.sub(r"\(\)|\[\]", "", rest)
    return " ".join(rest.split()).strip(" ,;_"), k


def _label_and_unit(text: str) -> tuple[str, str | None]:
    # The brackets of "Result (2)", "Cr(VI)" and "Benzo(a)pyrene" hold no unit.
    for match in (_BRACKETED.fullmatch(text), _LAST_BRACKETS.fullmatch(text)):
        if match and (looks_like_unit(match[2].strip()) or _set_apart(match)):
            return (match[1] + match[3]).strip(), match[2].strip()
    for gap in _BEFORE_UNIT.finditer(text, 1):
        unit = text[gap.end() :]
        if len(unit.strip("%")) != 1 and looks_like_unit(unit):
            return text[: gap.start()], unit
    return text, None


def _set_apart(match: re.Match[str]) -> bool:
    return match.string[match.end(1)] == " " and not match[3] and not re.fullmatch(r"\d+|[IVX]+", match[2])


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    plain = unicodedata.normalize("NFKD", text[:_LONGEST].replace("%", "percent")).casefold()
    return "".join(filter(str.isalnum, plain))


def says_relative(heading: Source) -> bool:
    return bool(_RELATIVE.search(heading.header[:_LONGEST]))


def absolute_label(heading: Source) -> str:
    """Return the U of `Relative U`, `U%` and `U_rel`."""
    return _RELATIVE.sub("", heading.label).strip(" %_,()")


def fit(heading: Source, column: Column) -> int:
    """How well a header names a column; 0 is not at all."""
    if not key(heading.header):
        return 0
    own = (column.name, column.title)
    keys = {key(name) for name in (*own, *column.synonyms) if not _other_uncertainty(heading, name)}
    if key(heading.header) in keys:
        return 3 if key(heading.header) in map(key, own) else 2
    if heading.relative and (column.uncertainty or _SPREAD.fullmatch(key(absolute_label(heading)))):
        return int(_fits_as_relative(heading, column, keys))
    if column.unitless and heading.unit and is_unit(heading.unit):
        return 0  # "Weight (g)" is a mass, and not the weight of a point
    if column.kind == "percent":
        if heading.unit and "%" not in heading.unit:
            return 0
        # "Recovery" is the column "Recovery (%)", but a bare U is in the unit of the result.
        keys |= {bare for name in keys if len(bare := name.removesuffix("percent")) > 2}
    if key(heading.label) in keys:
        return 1
    if not column.several:
        return 0
    keys |= set(map(key, column.numbered_synonyms))
    return int(any(stem in keys for stem, _ in numberings(heading)))


def _fits_as_relative(heading: Source, column: Column, keys: set[str]) -> bool:
    """A relative uncertainty is not an absolute one, unless the column says what it would be relative to."""
    bare = key(absolute_label(heading))
    if column.kind != "percent":
        return bool(column.per) and bare in keys
    spellings = {key(heading.label), f"{bare}percent", f"relative{bare}"}
    return bool(keys & spellings) or (bare in keys and "%" in heading.header)


def numberings(heading: Source) -> list[tuple[str, str]]:
    """Return the ways to take a header as a stem and a number, as `Result 2` and `Result b` are."""
    matches = (_NUMBERED.fullmatch(text) for text in (key(heading.label), heading.label))
    return [(key(match[1] or match[3]), key(match[2] or match[4])) for match in matches if match]


def _other_uncertainty(heading: Source, name: str) -> bool:
    """The one place where case matters: u is a standard uncertainty, and U about twice as much, unless k is given."""
    return key(name) in ("u", "upercent") and absolute_label(heading)[:1] != name[:1] and heading.k is None


def named_column(heading: Source, columns: Sequence[Column]) -> Column | None:
    """The column that a header names better than any other."""
    fits = [fit(heading, column) for column in columns]
    best = max(fits, default=0)
    return columns[fits.index(best)] if best and fits.count(best) == 1 else None
