"""Units in capitals, as many a LIMS writes them: UG/KG, MMOL/L, NG/ML."""

import re
from collections import defaultdict
from functools import cache

from labunc.calc.units.vocabulary import atom, every_spelling

# Units of electronics, whose capitals mean hours, tonnes or nothing at all in a testing laboratory.
_UNLIKELY = re.compile("[nµm]?[HTFC]|p[FC]")
_MOLAR = re.compile("[fpnµm]?M")
_SECOND = re.compile("[fpnµm]?s")
_SIEMENS = re.compile("[nµmd]?S")
_PER_LENGTH = re.compile(r" ?/ ?C?M\b|[ .·]C?M\^?-1", re.IGNORECASE)
# Readings that are in use, though not as units that labunc knows.
_OTHER_READINGS = {"MU": "million U", "NL": "normal litres"}


@cache
def _spellings_by_capitals() -> dict[str, list[str]]:
    spellings = defaultdict(list)
    for spelling in every_spelling():
        spellings[spelling.replace("µ", "u").upper()].append(spelling)
    return dict(spellings)


def spellings_in_capitals(name: str) -> list[str]:
    """Return the units that are written like this in capitals: mm and mM for MM."""
    return _spellings_by_capitals().get(name.replace("µ", "U"), [])


def plausible_readings(name: str, below: bool, following: str) -> list[str]:
    """Return what a name in capitals can mean where it stands: `below` the stroke or not, and before `following`."""
    names = [atom(spelling).name for spelling in spellings_in_capitals(name)]
    readings = list(dict.fromkeys(names))  # each once
    readings = _without(_UNLIKELY, readings)
    has_power = re.match(r"\^?-?[1-3]", following)
    if below or has_power:  # UG/M3 is per cubic metre
        readings = _without(_MOLAR, readings)
        readings = _without(_SIEMENS, readings)
    elif _PER_LENGTH.match(following):  # US/CM is a conductivity
        readings = _without(_SECOND, readings)
    if name == "NM" and re.match(r"\^?-?3", following):
        readings = ["Nm"]
    if name in _OTHER_READINGS:
        readings.append(_OTHER_READINGS[name])
    return readings


def with_reading(text: str, name: str, reading: str) -> str:
    """Return a unit in capitals as it would be written if one of its names had this reading."""

    def written(match: re.Match[str]) -> str:
        word = match[0]
        if word == name:
            return reading
        is_below = "/" in text[: match.start()]
        readings = plausible_readings(word, is_below, following=text[match.end() :])
        return readings[0] if readings else word

    return re.sub(r"[^\W\d_]+", written, text)


def _without(pattern: re.Pattern[str], readings: list[str]) -> list[str]:
    return [reading for reading in readings if not pattern.fullmatch(reading)]
