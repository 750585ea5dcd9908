"""Reading a SPAN file as a stream, whichever its layout, zipped or not."""

import codecs
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from margin.rules.scan.files.contents import RiskFile
from margin.rules.scan.files.positional import read_positional
from margin.rules.scan.files.xml import read_xml
from tabular.memory import collector_paused
from tabular.problems import MAX_UNPACKED_BYTES, BadFile
from tabular.wording import Message

_SUFFIXES = (".spn", ".pa2", ".xml")
_LINE = 4096  # bytes: far longer than any record
_LOCKED = 1


def read_risk_file(path: Path) -> RiskFile:
    """Read a clearing house's file, or raise `BadFile`."""
    try:
        with path.open("rb") as stream:
            return read_stream(stream)
    except OSError as error:
        raise _unreadable(error.strerror or str(error)) from error


def read_stream(source: IO[bytes]) -> RiskFile:
    try:
        with _unzipped(source) as stream, collector_paused():
            start = stream.read(200)
            stream.seek(0)
            if start.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"<"):
                return read_xml(stream)
            if start.startswith(b"0 ") and start[35:37] == b"U2":
                return read_positional(line.decode("latin-1") for line in iter(partial(stream.readline, _LINE), b""))
    except (EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
        raise _unreadable(str(error)) from error
    raise BadFile.because(Message("This is not a SPAN file in the XML layout or the expanded positional layout (U2)."))


@contextmanager
def _unzipped(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    is_zipped = stream.read(2) == b"PK"
    stream.seek(0)
    if not is_zipped:
        yield stream
        return
    with zipfile.ZipFile(stream) as archive:
        files = [each for each in archive.infolist() if not each.is_dir() and "__MACOSX" not in each.filename]
        files = [each for each in files if PurePosixPath(each.filename).suffix.lower() in _SUFFIXES] or files
        if len(files) != 1 or files[0].flag_bits & _LOCKED or files[0].file_size > MAX_UNPACKED_BYTES:
            raise BadFile.because(Message("The archive must hold one risk file, under 2 GB and with no password."))
        with archive.open(files[0]) as member:
            yield member


def _unreadable(cause: str) -> BadFile:
    return BadFile.because(Message("The risk file cannot be read: {cause}.", cause=cause))
