"""Text that must fit a label, a cell or a message."""

from collections.abc import Sequence


def shortened(text: str, longest: int) -> str:
    """Return a text cut to at most `longest` characters, of which the last is an ellipsis where it was cut."""
    if len(text) <= longest:
        return text
    return text[: longest - 1] + "…"


def first_few(names: Sequence[str], most: int) -> str:
    """Return at most so many names as a list, with an ellipsis for any others.

    >>> first_few(["Pb", "Cd", "Zn"], 2), first_few(["Pb", "Cd"], 2)
    ('Pb, Cd, …', 'Pb, Cd')
    """
    listed = ", ".join(names[:most])
    if len(names) > most:
        listed += ", …"
    return listed


def first_few_and_count(names: Sequence[str], most: int) -> str:
    """Return at most so many names as a list, with the number of any others.

    >>> first_few_and_count(["Pb", "Cd", "Zn"], 2), first_few_and_count(["Pb", "Cd"], 2)
    ('Pb, Cd and 1 more', 'Pb, Cd')
    """
    listed = ", ".join(names[:most])
    if len(names) > most:
        listed += f" and {len(names) - most:,} more"
    return listed
