"""Cells are text. These are the few things that every reader of a cell shares."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Stored(str):
    """A number that a workbook held as a number. Its point is a decimal point, whatever the file's conventions."""

    __slots__ = ()


class Broken(str):
    """A workbook cell with no value: an error such as #DIV/0!, or a formula that was never calculated."""

    __slots__ = ()


class Totals(list[str]):
    """The cells of a row that is already known to hold totals."""

    __slots__ = ()


class RawRow(NamedTuple):
    number: int
    cells: list[str]


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Reduce a header or a keyword to its letters and digits, without case or accents."""
    return "".join(words(text))


def words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text).casefold()
    return re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))
