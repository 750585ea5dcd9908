"""Any table file as sheets of decoded rows. The content tells its format, not the name."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO, Protocol, TypeAlias

from tabular import problems
from tabular.cells import RawRow
from tabular.conventions import UNSTATED, Conventions
from tabular.delimited import START_BYTES, TextSheet
from tabular.problems import BadFile, quoted
from tabular.wording import Message

# A path, or the file's content.
Source: TypeAlias = Path | str | bytes


class Sheet(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def hidden(self) -> bool: ...

    @property
    def encoding(self) -> str: ...

    @property
    def delimiter(self) -> str: ...

    def rows(self) -> Iterator[RawRow]:
        """Every row from the first, untrimmed, empty ones included. Each call starts again. Raises `BadFile`."""


def open_sheets(
    source: Source,
    conventions: Conventions = UNSTATED,
    is_header: Callable[[str], bool] = lambda text: False,
    *,
    takes_markup: Callable[[bytes], bool] = lambda start: False,
    every_sheet: bool = False,
) -> Sequence[Sheet]:
    """A workbook's sheets, or only the one stated; a text file has one. `is_header` helps to find a delimiter.

    `takes_markup` tells from its first bytes whether a file is XML that the caller will read as text.
    """
    opener = _opener(source)
    with opener() as stream:
        start = stream.read(START_BYTES)
        check_size(stream.seek(0, io.SEEK_END))
    if not start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        text = start.lstrip(b"\xef\xbb\xbf \r\n")
        if takes_markup(text):
            return [TextSheet(opener, conventions.encoding, None)]
        if text.lower().startswith((b"<html", b"<!doc", b"<?xml", b"<tabl", b"%pdf", b"<flex", b"<ofx")):
            raise BadFile.because(Message("This is a web page, XML or a PDF. Save its table as CSV or .xlsx."))
        return [TextSheet(opener, conventions.encoding, is_header)]

    from tabular.workbooks import xls_sheets, xlsx_sheets

    sheets = xlsx_sheets(opener) if start.startswith(b"PK") else xls_sheets(opener)
    return sheets if every_sheet else stated_sheets(sheets, conventions)


def stated_sheets(sheets: Sequence[Sheet], conventions: Conventions) -> Sequence[Sheet]:
    if not conventions.sheet or isinstance(sheets[0], TextSheet):
        return sheets
    if stated := [sheet for sheet in sheets if sheet.name.strip().casefold() == conventions.sheet.strip().casefold()]:
        return stated
    raise BadFile.because(
        Message(
            "The workbook has no sheet “{name}”. Its sheets are: {sheets}.",
            name=quoted(conventions.sheet),
            sheets=", ".join(sheet.name for sheet in sheets),
        )
    )


def check_size(size: int) -> None:
    if not size:
        raise BadFile.because(Message("The file is empty."))
    if size > problems.MAX_BYTES:
        limit = problems.MAX_BYTES // 1024**2
        raise BadFile.because(Message("The file is larger than {limit} MB. Split it.", limit=limit))


def _opener(source: Source) -> Callable[[], BinaryIO]:
    if isinstance(source, bytes):
        return partial(io.BytesIO, source)
    path = Path(source)
    try:
        with path.open("rb") as stream:
            if not stream.seekable():
                # A pipe can be read only once, and a file is gone through more than once.
                return partial(io.BytesIO, stream.read(problems.MAX_BYTES + 1))
    except OSError as error:
        cause = Message("{path} cannot be opened: {reason}.", path=str(path), reason=error.strerror or "")
        raise BadFile.because(cause) from error
    return lambda: path.open("rb")
