"""The one way in for a file of closes. Its content tells the layout."""

import io
import json
import zipfile
import zlib
from pathlib import Path

from rates.sources import valet
from rates.sources.headings import symbol_of
from rates.sources.prices import PriceFile
from rates.sources.tables import COLUMNS, no_such_series, read_table
from tabular.conventions import UNSTATED, Conventions
from tabular.headers import Vocabulary
from tabular.problems import BadFile
from tabular.sheets import Source, open_sheets
from tabular.wording import Message

LARGEST_FILE = 100 * 1024**2


def read_closes(source: Source, conventions: Conventions = UNSTATED, *, only: str | None = None) -> PriceFile:
    """Read a file of closes. Raises `BadFile` if nothing can be read; faults of single rows are left in `problems`.

    With `only`, the other series' columns are not read.
    """
    only = only and symbol_of(only)
    prices = _read(_unpacked(_content(source)), conventions, only)
    if not prices.series or (only and only not in prices.series):
        prices.check()
        raise no_such_series(only, list(prices.series))
    if weekend := [day for closes in prices.series.values() for day in closes if day.weekday() > 4]:
        prices.notes.append(
            Message("Some closes fall on a weekend, the first on {day}. They count as business days.", day=min(weekend))
        )
    return prices


def _read(content: bytes, conventions: Conventions, only: str | None) -> PriceFile:
    if content[:64].decode(json.detect_encoding(content), "ignore").lstrip().startswith("{"):
        return valet.read_json(content, only)
    vocabulary = Vocabulary(COLUMNS, conventions.mapping)
    sheets = open_sheets(content, conventions, lambda text: bool(vocabulary.key(text)))
    for sheet in sheets:
        if prices := valet.read_csv(sheet, conventions, only):
            return prices
    return read_table(content, sheets, conventions, only)


def _content(source: Source) -> bytes:
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as stream:
                source = stream.read(LARGEST_FILE + 1)
        except OSError as error:
            cause = Message("{path} cannot be opened: {reason}.", path=str(source), reason=error.strerror or "")
            raise BadFile.because(cause) from error
    if len(source) > LARGEST_FILE:
        raise BadFile.because(Message("The file is larger than {limit} MB. Split it.", limit=LARGEST_FILE // 1024**2))
    return source


def _unpacked(content: bytes) -> bytes:
    """Return the CSV file inside a zip archive from the ECB or FRED. Any other content is returned as it is."""
    if not content.startswith(b"PK"):
        return content
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith(".csv") and "__MACOSX" not in name]
            if len(names) != 1:
                return content
            with archive.open(names[0]) as member:
                unpacked = member.read(LARGEST_FILE + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        return content
    return _content(unpacked)
