"""Text tables: their encoding, their delimiter and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import BinaryIO

from tabular import problems
from tabular.cells import RawRow
from tabular.problems import BadFile
from tabular.wording import Message

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DELIMITERS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]|\xc2\xa0|\xe2[\x80\x88][\x80-\xbf]")
# Another alphabet, or the French accents of an old Macintosh or of MS-DOS.
_NOT_WINDOWS_1252 = re.compile(rb"[^\x00-\x80\x85\x91-\x97\xa0\xab\xbb]{4}|[A-Za-z][\x82\x87\x88\x8a\x8e]|\x83")
_UNDECODED = re.compile("[\udc80-\udcff\x00]")
# The apostrophe that keeps a spreadsheet from running text as a formula, and the ="007" that keeps leading zeros.
_GUARDED = re.compile(r"""'('*\s*[-=+@].*)|="([^"]*)\"""", re.DOTALL)
_LONGEST_LINE = 1_000_000
START_BYTES = 1024


class TextSheet:
    """A CSV file, seen as a workbook's only sheet."""

    name = ""
    hidden = False

    def __init__(self, opener: Callable[[], BinaryIO], encoding: str, is_header: Callable[[str], bool] | None) -> None:
        """Find the file's encoding and delimiter. With no `is_header`, the file is not a table, and may be one line."""
        self._open = opener
        _check_length(opener)
        self.encoding = _marked_encoding(opener) or encoding or _unmarked_encoding(opener)
        if is_header is None:
            self._has_separator_line, self.delimiter = False, ""
            return
        head = list(islice(self._lines([]), 300))
        stated = _SEPARATOR_LINE.fullmatch(head[0].rstrip("\r\n")) if head else None
        self._has_separator_line = stated is not None and stated[1] != '"'
        self.delimiter = stated[1] if stated and self._has_separator_line else _delimiter(head, is_header)

    def rows(self) -> Iterator[RawRow]:
        lines: list[str] = []
        source = self._lines(lines)
        number = 0
        if self._has_separator_line:
            number, _ = 1, next(source)
            lines.clear()
        try:
            for cells in csv.reader(source, delimiter=self.delimiter, skipinitialspace=True):
                number += 1
                line = lines[0]
                if len(line) > problems.MAX_COLUMNS or number > problems.MAX_ROWS or len(lines) > 1:
                    problems.check_row(number, cells)
                if '"' in line or "'" in line:
                    cells = self._unquoted(cells, lines, number)
                lines.clear()
                yield RawRow(number, cells)
        except csv.Error:
            if len(lines) > 1:
                raise _open_quote(number + 1) from None
            raise _too_long(number + 1) from None

    def text(self) -> str:
        """The whole file, for a layout that is not a table."""
        return "".join(self._lines([]))

    def start(self) -> bytes:
        with self._open() as stream:
            return stream.read(START_BYTES).lstrip(b"\xef\xbb\xbf \r\n")

    def chunks(self) -> Iterator[str]:
        """The whole file in pieces, however long its lines."""
        with io.TextIOWrapper(self._open(), self.encoding) as stream:
            try:
                yield from iter(partial(stream.read, 1 << 16), "")
            except UnicodeError:
                raise self._undecodable(None) from None

    def _unquoted(self, cells: list[str], lines: list[str], number: int) -> list[str]:
        # A stray quotation mark swallows the rows after it, which only the strict parser notices.
        if len(lines) > 1 or lines[0].count('"') % 2:
            try:
                list(csv.reader(map(str.rstrip, lines), delimiter=self.delimiter, skipinitialspace=True, strict=True))
            except csv.Error:
                raise _open_quote(number) from None
        return [found[found.lastindex or 0] if (found := _GUARDED.fullmatch(cell)) else cell for cell in cells]

    def _lines(self, kept: list[str]) -> Iterator[str]:
        with io.TextIOWrapper(self._open(), self.encoding, errors="surrogateescape", newline="") as stream:
            try:
                for number, line in enumerate(iter(partial(stream.readline, _LONGEST_LINE), ""), 1):
                    if ("\0" in line or not line.isascii()) and _UNDECODED.search(line):
                        raise self._undecodable(number)
                    if len(line) == _LONGEST_LINE:
                        raise _too_long(number)
                    kept.append(line)
                    yield line
            except UnicodeError:
                raise self._undecodable(None) from None

    def _undecodable(self, row: int | None) -> BadFile:
        cause = Message(
            "This is neither a workbook nor text in {encoding}. "
            "Save the file as CSV UTF-8 or .xlsx, or state its encoding (--encoding).",
            encoding=self.encoding.removesuffix("-sig").upper(),
        )
        return BadFile.because(cause, row)


def _open_quote(row: int) -> BadFile:
    return BadFile.because(Message("A quotation mark opens a cell and does not close it."), row)


def _too_long(row: int) -> BadFile:
    return BadFile.because(Message("A cell is longer than {limit} characters.", limit=problems.MAX_CELL_LENGTH), row)


def _check_length(opener: Callable[[], BinaryIO]) -> None:
    """Refuse a file with too many lines. Counting line ends is much quicker than reading rows as far as the limit."""
    with opener() as stream:
        problems.check_row(sum(chunk.count(b"\n") for chunk in iter(partial(stream.read, 1 << 20), b"")), ())


def _marked_encoding(opener: Callable[[], BinaryIO]) -> str:
    with opener() as stream:
        start = stream.read(4)
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), "")


def _unmarked_encoding(opener: Callable[[], BinaryIO]) -> str:
    """Choose the encoding of a file with no byte-order mark: UTF-8, unless Windows-1252 is plausible.

    A stray byte or another code page is then refused, and not garbled.
    """
    decoder = codecs.getincrementaldecoder("utf-8")()
    valid = True
    with opener() as stream:
        start = stream.read(200)
        for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if high_bytes.count(0) > 0.8 * len(high_bytes):
                return name
        stream.seek(0)
        while True:
            chunk = stream.read(1 << 20)
            if not chunk.isascii() and (_UTF8_ACCENT.search(chunk) or _NOT_WINDOWS_1252.search(chunk)):
                return "utf-8"
            try:
                decoder.decode(chunk, final=not chunk)
            except UnicodeDecodeError:
                valid = False
            if not chunk:
                return "utf-8" if valid else "windows-1252"


def _delimiter(head: list[str], is_header: Callable[[str], bool]) -> str:
    """The delimiter that reveals the most headers, then the one that gives the most rows of one width."""

    def merit(delimiter: str) -> tuple[int, float]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(csv.reader(head, delimiter=delimiter, skipinitialspace=True))
        headers = max((sum(map(is_header, row[: problems.MAX_COLUMNS])) for row in rows[:100]), default=0)
        regular = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
        # Commas also turn up in French numbers and in titles, so they must win clearly.
        return headers, regular * 0.7 + 0.1 if delimiter == "," else regular

    return max(_DELIMITERS, key=merit)
