"""What a header says: the column it names, and the unit it gives."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from labunc.tables.columns import Column, Source

_LONGEST = 200
_BRACKETED = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]](.*)")
_TRAILING = re.compile(r"(.+?)(?:, ?| / | in | )(%.*|[^ ,]+)")
_AMOUNT = r"(?:[kmµμunpdc]?(?:g|l|mol)|(?:мк|[кмн])?(?:г|л|моль)|[mcd]?m[23²³]|iu|cfu)"
_UNIT = re.compile(rf"%(?: ?[mvw]/[mvw])?|pp[mbt]|°c|m?au|m[mv]|{_AMOUNT}(?: ?/ ?(?:\d+ ?)?{_AMOUNT})?", re.IGNORECASE)
_SPREAD = re.compile(r"[us]|sd|mu|sigma|.*(?:uncertainty|deviation)")
_NUMBERED = re.compile(r"(.+?)(?:no|nr)?\d{1,4}|(.+) [a-f]", re.IGNORECASE)


def looks_like_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def source(index: int, header: str) -> Source:
    """`Lead (mg/kg)`, `Lead [mg/kg]` and `Lead, mg/kg` are all Lead, in mg/kg."""
    text = " ".join(header[:_LONGEST].split())
    # The brackets of "Result (2)", "Cr(VI)" and "Benzo(a)pyrene" hold no unit.
    for match in (_BRACKETED.fullmatch(text), re.fullmatch(r"(.+) [(\[](.+)[)\]]()", text)):
        if match and (looks_like_unit(match[2].strip()) or _set_apart(match)):
            return Source(index, str(header), (match[1] + match[3]).strip(), match[2].strip())
    if (match := _TRAILING.fullmatch(text)) and len(match[2].strip("%")) != 1 and looks_like_unit(match[2]):
        return Source(index, str(header), match[1], match[2])
    return Source(index, str(header), text)


def _set_apart(match: re.Match[str]) -> bool:
    return match.string[match.end(1)] == " " and not match[3] and not re.fullmatch(r"\d+|[IVX]+", match[2])


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    plain = unicodedata.normalize("NFKD", text[:_LONGEST].replace("%", "percent")).casefold()
    return "".join(filter(str.isalnum, plain))


def fit(found: Source, column: Column) -> int:
    """How well a header names a column; 0 is not at all."""
    if not key(found.header):
        return 0
    own = (column.name, column.title)
    names = [name for name in (*own, *column.synonyms) if not _other_uncertainty(found.label, name)]
    keys = {key(name) for name in names}
    if key(found.header) in keys:
        return 3 if key(found.header) in map(key, own) else 2
    if column.kind != "percent" and "%" in (found.unit or "") and _SPREAD.fullmatch(key(found.label)):
        return 0  # a relative uncertainty is not an absolute one
    if column.kind == "percent":
        if found.unit and "%" not in found.unit:
            return 0
        # "Recovery" is the column "Recovery (%)", but a bare U is in the unit of the result.
        keys |= {bare for name in keys if len(bare := name.removesuffix("percent")) > 2}
    if key(found.label) in keys:
        return 1
    if not column.several:
        return 0
    keys |= set(map(key, column.numbered_synonyms))
    stems = (_NUMBERED.fullmatch(text) for text in (key(found.label), found.label))
    return int(any(stem and key(stem[1] or stem[2]) in keys for stem in stems))


def _other_uncertainty(label: str, name: str) -> bool:
    """The one place where case matters: u is a standard uncertainty, and U about twice as much."""
    return key(name) in ("u", "upercent") and label[:1] != name[:1]


def named_column(found: Source, columns: Sequence[Column]) -> Column | None:
    """The column that a header names better than any other."""
    fits = [fit(found, column) for column in columns]
    best = max(fits, default=0)
    return columns[fits.index(best)] if best and fits.count(best) == 1 else None
