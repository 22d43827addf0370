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
    """Parse a header. `Lead (mg/kg)`, `Lead [mg/kg]` and `Lead, mg/kg` are all Lead, in mg/kg."""
    text = " ".join(header[:_LONGEST].split())
    text, k = _without_coverage(text)
    relative = "%" in text or bool(_RELATIVE.search(text))
    label, unit = _label_and_unit(text)
    if unit and _RELATIVE.search(unit):
        unit = _RELATIVE.sub("", unit).strip(" ,;") or None
    return Source(index, str(header), label, unit, k, relative)


def _without_coverage(text: str) -> tuple[str, Decimal | None]:
    """Return a header without its coverage factor and level of confidence, and the factor.

    `U (mg/kg, k=2, 95 %)` is `U (mg/kg)` with a k of 2. That 95 % does not make it a relative one.
    """
    k = None
    rest = text
    if match := _COVERAGE.search(text):
        digits = match[match.lastindex or 0]  # of whichever spelling matched
        k = Decimal(digits.replace(",", "."))
        rest = _COVERAGE.sub("", text, count=1)
    elif match := _STANDARD.search(text):
        k = Decimal(1)
        rest = match[1] + text[match.end() :]
    without_confidence = _CONFIDENCE.sub("", rest)
    if k or _SPREAD.fullmatch(key(without_confidence)):
        rest = without_confidence
    if rest == text:
        return text, None
    # Tidy the commas and the empty brackets that are left behind.
    rest = re.sub(r"(?<=[(\[])[ ,;]+|[ ,;]+(?=[)\]])", "", rest)
    rest = re.sub(r"\(\)|\[\]", "", rest)
    return " ".join(rest.split()).strip(" ,;_"), k


def _label_and_unit(text: str) -> tuple[str, str | None]:
    # The brackets of "Result (2)", "Cr(VI)" and "Benzo(a)pyrene" hold no unit.
    for match in (_BRACKETED.fullmatch(text), _LAST_BRACKETS.fullmatch(text)):
        if not match:
            continue
        before, bracketed, after = match.groups()
        unit = bracketed.strip()
        if looks_like_unit(unit) or _set_apart(match):
            return (before + after).strip(), unit
    for gap in _BEFORE_UNIT.finditer(text, 1):
        unit = text[gap.end() :]
        if len(unit.strip("%")) != 1 and looks_like_unit(unit):
            return text[: gap.start()], unit
    return text, None


def _set_apart(match: re.Match[str]) -> bool:
    """Return whether the brackets end the header, follow a space, and hold more than a number."""
    _, bracketed, after = match.groups()
    follows_space = match.string[match.end(1)] == " "
    return follows_space and not after and not re.fullmatch(r"\d+|[IVX]+", bracketed)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Return a header without its case, accents, spaces and punctuation."""
    spelled_out = text[:_LONGEST].replace("%", "percent")
    plain = unicodedata.normalize("NFKD", spelled_out).casefold()
    return "".join(filter(str.isalnum, plain))


def says_relative(heading: Source) -> bool:
    """Return whether a header has a word for "relative", and not merely a % sign."""
    return bool(_RELATIVE.search(heading.header[:_LONGEST]))


def absolute_label(heading: Source) -> str:
    """Return the U of `Relative U`, `U%` and `U_rel`."""
    return _RELATIVE.sub("", heading.label).strip(" %_,()")


def fit(heading: Source, column: Column) -> int:
    """Return how well a header names a column.

    3 is its name or title, 2 a synonym, 1 one of these with a unit or a number added, and 0 not at all.
    """
    header = key(heading.header)
    if not header:
        return 0
    own = (column.name, column.title)
    names = (*own, *column.synonyms)
    keys = {key(name) for name in names if not _other_uncertainty(heading, name)}
    if header in keys:
        if header in map(key, own):
            return 3
        return 2
    if heading.relative and (column.uncertainty or _SPREAD.fullmatch(key(absolute_label(heading)))):
        return int(_fits_as_relative(heading, column, keys))
    if column.unitless and heading.unit and is_unit(heading.unit):
        return 0  # "Weight (g)" is a mass, and not the weight of a point
    if column.kind == "percent":
        if heading.unit and "%" not in heading.unit:
            return 0
        # "Recovery" is the column "Recovery (%)", but a bare U is in the unit of the result.
        bare_keys = [name.removesuffix("percent") for name in keys]
        keys.update(name for name in bare_keys if len(name) > 2)
    if key(heading.label) in keys:
        return 1
    if not column.several:
        return 0
    keys.update(map(key, column.numbered_synonyms))
    return int(any(stem in keys for stem, _ in numberings(heading)))


def _fits_as_relative(heading: Source, column: Column, keys: set[str]) -> bool:
    """Return whether a relative uncertainty fits a column: one of percentages, or one that has a `per`."""
    bare = key(absolute_label(heading))
    if column.kind != "percent":
        return bool(column.per) and bare in keys
    spellings = {key(heading.label), f"{bare}percent", f"relative{bare}"}
    return bool(keys & spellings) or (bare in keys and "%" in heading.header)


def numberings(heading: Source) -> list[tuple[str, str]]:
    """Return the ways to take a header as a stem and a number, as `Result 2` and `Result b` are."""
    ways = []
    for text in (key(heading.label), heading.label):
        if match := _NUMBERED.fullmatch(text):
            stem, number = filter(None, match.groups())  # only one of the pattern's two branches has matched
            ways.append((key(stem), key(number)))
    return ways


def _other_uncertainty(heading: Source, name: str) -> bool:
    """Return whether the header is u where the name is U, or the reverse.

    This is the one place where case matters: U is about twice as much as u. A stated k settles it instead.
    """
    if key(name) not in ("u", "upercent") or heading.k is not None:
        return False
    return absolute_label(heading)[:1] != name[:1]


def named_column(heading: Source, columns: Sequence[Column]) -> Column | None:
    """Return the column that a header names better than any other, if there is one."""
    fits = [fit(heading, column) for column in columns]
    best = max(fits, default=0)
    if best and fits.count(best) == 1:
        return columns[fits.index(best)]
    return None
