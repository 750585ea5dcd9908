"""Columns of text."""

from collections.abc import Iterator, Sequence


def grid(rows: Sequence[Sequence[str]], aligns: str, least: Sequence[int] = ()) -> Iterator[str]:
    """A line for each row. `aligns` has `<` or `>` for each column, and `least` the first ones' least widths."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    widths[: len(least)] = map(max, widths, least)
    layout = "  ".join(f"{{:{align}{width}}}" for align, width in zip(aligns, widths, strict=True))
    return (layout.format(*row).rstrip() for row in rows)


def printable(text: str) -> str:
    """A user's text, with nothing in it that a terminal would obey."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)
