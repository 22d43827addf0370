"""Text that must fit a label or a cell."""


def shortened(text: str, longest: int) -> str:
    """With the ellipsis counted in."""
    return text if len(text) <= longest else text[: longest - 1] + "…"
