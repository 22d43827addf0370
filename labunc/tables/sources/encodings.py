"""Decodes a text file, finding its encoding where the user has not chosen one."""

import codecs
import re

from charset_normalizer import from_bytes

from labunc.calc.refusal import Refusal, quoted

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16-le": "Unicode (UTF-16)",
    "utf-16-be": "Unicode (UTF-16, big-endian)",
    "utf-32-le": "Unicode (UTF-32)",
    "utf-32-be": "Unicode (UTF-32, big-endian)",
    "cp1252": "Western (Windows)",
    "cp850": "Western (DOS)",
    "mac-roman": "Western (Mac)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp866": "Cyrillic (DOS)",
    "koi8-u": "Cyrillic (KOI8)",
}
_UNICODE = ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")  # UTF-32's mark starts as UTF-16's
_SAMPLE = 50_000
_SHARED_SIGNS = "µ°±".encode("cp1252")  # a column of µg/kg says nothing about the script

# Each family's code pages, the commonest first, and what its text does not hold.
_SIGNS = "\0-\x7f\xa0µ°±²³¹·×–—‘’“”„«»…‰€£§©®™№"
_WESTERN = (
    ("cp1252", "mac-roman", "cp850"),
    re.compile(f"[^{_SIGNS}À-ÿœ½¼¾ºª]|[a-z][À-ÖØ-Þ]|\\w[À-ÖØ-Þ][a-z]|æ[gLl]\\b"),
)
_CYRILLIC = ("cp1251", "koi8-u", "cp866"), re.compile(f"[^{_SIGNS}А-яЁёІіЇїЄєҐґ]|\\b[а-я][А-Я]{{2}}")


def decode(data: bytes, chosen: str | None) -> tuple[str, str, bool]:
    """Return the text, its encoding, and whether that is only a guess."""
    encoding = _marked(data)
    if encoding is None and chosen:
        encoding = _known(chosen)
    if encoding is None:
        encoding = _unicode(data)
    guessed = encoding is None
    if encoding is None:
        encoding = _code_page(data)
    try:
        return data.decode(encoding), encoding, guessed
    except UnicodeDecodeError:
        raise Refusal(
            "",
            f"This file is not a workbook, and not all of it is {ENCODINGS[encoding]} text. "
            "Choose another encoding, or save it as CSV UTF-8 or xlsx.",
        ) from None


def _known(name: str) -> str:
    try:
        canonical = codecs.lookup(name).name
    except (LookupError, ValueError):
        canonical = ""
    if canonical not in ENCODINGS:
        raise Refusal("", f"The encoding {quoted(name)} is not known. Choose one of {', '.join(ENCODINGS)}.")
    return canonical


def _marked(data: bytes) -> str | None:
    """Return the encoding whose byte order mark the data start with, if any."""
    for name in _UNICODE:
        if data.startswith("\ufeff".encode(name)):
            return name
    return None


def _unicode(data: bytes) -> str | None:
    """Return the Unicode encoding of data that have no byte order mark, or None if they are in a code page."""
    # In UTF-16, every digit and separator has a zero byte on the same side.
    sample = data[:_SAMPLE]
    even_zeros = sample[::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    if more > max(1, len(sample) / 10, 10 * fewer):
        if even_zeros > odd_zeros:
            return "utf-16-be"
        return "utf-16-le"
    # UTF-8 with a few stray bytes is damaged UTF-8, not a code page.
    text = data.decode(errors="replace")
    stray = text.count("\ufffd") - data.count("\ufffd".encode())
    not_ascii = len(text) - len(text.encode("ascii", "ignore"))
    sound = not_ascii - stray
    if sound >= 2 * stray:
        return "utf-8"
    return None


def _code_page(data: bytes) -> str:
    """Return the likeliest code page."""
    # A table has few words, too few for statistics alone. But a Cyrillic word is all high bytes,
    # while a Western one has them among ASCII letters.
    words = re.findall(rb"[A-Za-z\x80-\xff]{2,40}", data[: 20 * _SAMPLE])
    words = [word for word in words if not word.isascii()][:2000]
    telling = [word for word in words if not word.translate(None, _SHARED_SIGNS).isascii()]
    all_high = sum(min(word) > 127 for word in telling)
    if 2 * all_high > len(telling):
        pages, unlikely = _CYRILLIC
    else:
        pages, unlikely = _WESTERN
    sample = b" ".join(words)
    for page in pages:
        if not unlikely.search(sample.decode(page, "replace")):
            return page
    best = from_bytes(sample, cp_isolation=list(pages), preemptive_behaviour=False).best()
    if best:
        return _known(best.encoding)
    return pages[0]
