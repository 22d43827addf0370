"""Dates as laboratories write them. Which of 03/04 is the month is never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from labunc.tables.options import DateOrder

# How each month's name starts in English, German, French, Italian, Spanish, Ukrainian and Russian.
_MONTHS = (
    "jan jän gen ene січ янв",
    "feb fév fev лют фев",
    "mar mär mrz бер мар",
    "apr avr abr кві апр",
    "may mai mag тра май мая",
    "jun juin giu чер июн",
    "jul juil lug лип июл",
    "aug aoû aou ago сер авг",
    "sep set вер сен",
    "oct okt ott жов окт",
    "nov лис ноя",
    "dec dez déc dic гру дек",
)
_TIME = re.compile(
    r"(?:,? |t)(?P<hour>\d\d?):(?P<rest>\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<zone>z|utc|[+-]\d\d(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[^\W\d_]{3,10})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_GAP = r"[-/., ]{0,2}"
_CERTAIN = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<year>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}(?: ?[рг]\.?)?",
        rf"{_NAME}{_GAP}{_DAY}[-/., ]{{1,2}}{_YEAR}",
    )
]
# 26-04-03 may well start with its year, so dashes need the year in full.
_EITHER_WAY = re.compile(rf"(\d\d?)(?:[/.] ?|-(?=.*\d{{4}}))(\d\d?)[-/.] ?{_YEAR}")
_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")


def readings(text: str) -> dict[DateOrder, datetime]:
    """Return the date and time that a text means in each order that it fits. Empty if it is no date."""
    if len(text) > 60:
        return {}
    text = " ".join(text.lower().split())
    text = _WEEKDAY.sub("", text)
    time = _TIME.search(text)
    if time:
        text = text[: time.start()]
    by_order = {}
    for order, (year, month, day) in _parts(text).items():
        with suppress(ValueError):  # no such day in this order
            iso_day = f"{_year(year)}-{_month(month):02}-{day:0>2}"
            moment = datetime.fromisoformat(f"{iso_day}T{_clock(time)}")
            if 1900 <= moment.year < 2200:
                by_order[order] = moment
    return by_order


def orders(texts: Iterable[str]) -> set[DateOrder]:
    """Return the orders of those dates that fit only one."""
    certain: set[DateOrder] = set()
    for text in texts:
        by_order = readings(text)
        if len(by_order) == 1:
            certain.update(by_order)
    return certain


def _parts(text: str) -> dict[DateOrder, tuple[str, str, str]]:
    """Return the year, month and day of a date as they are written, for each order."""
    if match := _EITHER_WAY.fullmatch(text):
        first, second, year = match.groups()
        return {"day-first": (year, second, first), "month-first": (year, first, second)}
    for pattern in _CERTAIN:
        if match := pattern.fullmatch(text):
            return dict.fromkeys(_ORDERS, (match["year"], match["month"], match["day"]))
    return {}


def _year(text: str) -> str:
    if len(text) == 4:
        return text
    if int(text) >= 69:  # as POSIX reads two digits
        return "19" + text
    return "20" + text


def _month(text: str) -> int:
    """Return the number of a month that is given in digits or by name, or 0 for an unknown name."""
    if text.isdigit():
        return int(text)
    for number, names in enumerate(_MONTHS, 1):
        if text.startswith(tuple(names.split())):
            return number
    return 0


def _clock(time: re.Match[str] | None) -> str:
    """Return a time of day in ISO form."""
    if not time:
        return "00:00"
    hour = int(time["hour"])
    if time["half"]:
        hour %= 12
    if time["half"] == "p":
        hour += 12
    zone = time["zone"] or ""
    if zone in ("z", "utc"):
        zone = "Z"
    return f"{hour:02}:{time['rest']}{zone}"
