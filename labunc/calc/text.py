"""Text that must fit a label or a cell."""


def shortened(text: str, longest: int) -> str:
    """Return a text cut to at most `longest` characters, of which the last is an ellipsis where it was cut."""
    if len(text) <= longest:
        return text
    return text[: longest - 1] + "…"
