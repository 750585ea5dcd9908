"""Reading a SPAN file as a stream, whichever its layout, zipped or not."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from margin.rules.scan.files.contents import RiskFile
from margin.rules.scan.files.positional import read_positional
from margin.rules.scan.files.xml import read_xml
from tabular.memory import collector_paused
from tabular.problems import MAX_UNPACKED_BYTES, BadFile
from tabular.wording import Message

_SUFFIXES = (".spn", ".pa2", ".xml")


def read_risk_file(path: Path) -> RiskFile:
    """Read a clearing house's file, or raise `BadFile`."""
    try:
        with _opened(path) as stream, collector_paused():
            start = stream.read(200).removeprefix(b"\xef\xbb\xbf")
            stream.seek(0)
            if start.lstrip().startswith(b"<"):
                return read_xml(stream)
            if start.startswith(b"0 ") and start[35:37] == b"U2":
                return read_positional(io.TextIOWrapper(stream, "latin-1"))
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise BadFile.because(Message("The risk file cannot be read: {cause}.", cause=cause)) from error
    raise BadFile.because(Message("This is not a SPAN file in the XML layout or the expanded positional layout (U2)."))


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    with path.open("rb") as stream:
        is_zipped = stream.read(2) == b"PK"
        stream.seek(0)
        if not is_zipped:
            yield stream
            return
        with zipfile.ZipFile(stream) as archive:
            files = [each for each in archive.infolist() if not each.is_dir() and "__MACOSX" not in each.filename]
            files = [each for each in files if PurePosixPath(each.filename).suffix.lower() in _SUFFIXES] or files
            is_locked = any(each.flag_bits & 1 for each in files)
            if len(files) != 1 or is_locked or files[0].file_size > MAX_UNPACKED_BYTES:
                raise BadFile.because(Message("The archive must hold one risk file, under 2 GB and with no password."))
            with archive.open(files[0]) as member:
                yield member
