"""The files that the desk gives back: templates, tables that can be sent again, and lists of errors."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import IO

from django.http import FileResponse, Http404, HttpRequest
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.uploads.advice import for_pages
from accounts.uploads.models import Fault, MarketFile, Upload
from tabular.columns import Text
from tabular.kinds.base import Kind
from tabular.web.downloads import file_response
from tabular.writer import csv_chunks, write_xlsx


def table_file(request: HttpRequest, kind: Kind, rows: Iterable[Sequence[object]], extension: str) -> FileResponse:
    """Return a table as a file that can be uploaded again. With no rows, it is the kind's template."""
    columns = kind.written_columns
    headers = [column.heading(get_language()) for column in columns]
    as_text = [index for index, column in enumerate(columns) if isinstance(column.type, Text)]
    return file_response(request, _written(headers, rows, extension, kind.title, as_text), kind.title, extension)


def problems_file(request: HttpRequest, upload: Upload, extension: str) -> FileResponse:
    """The errors that refused the file, then those of the rows that were set aside."""
    faults: Iterable[Fault] = chain(upload.problems.iterator(), upload.set_aside.iterator())
    rows = ([each.row, each.column, for_pages(each.cause)] for each in faults)
    title = _("Errors")
    file = _written([_("Row"), _("Column"), _("Cause")], rows, extension, title)
    return file_response(request, file, f"{title} {PurePath(upload.file_name).stem}", extension)


def original_file(request: HttpRequest, upload: Upload) -> FileResponse:
    """The upload's own file or, with `?market=`, one of its files of prices."""
    kept: Upload | MarketFile | None = upload
    if "market" in request.GET:
        kept = next((each for each in upload.market_files.all() if str(each.pk) == request.GET["market"]), None)
    if kept is None:
        raise Http404
    name = PurePath(kept.file_name)
    extension = name.suffix.lower().lstrip(".")
    # Whatever it was called, it must not open as a program or a page. A browser would run the scripts in XML.
    if extension not in {"csv", "tsv", "xls", "xlsx", "json", "ofx", "qfx"}:
        extension = "txt"
    return file_response(request, kept.path.open("rb"), name.stem, extension)


def _written(
    headers: Sequence[str], rows: Iterable[Sequence[object]], extension: str, title: str, as_text: Iterable[int] = ()
) -> IO[bytes]:
    file = TemporaryFile()  # noqa: SIM115  The response closes it.
    if extension == "csv":
        file.writelines(csv_chunks(headers, rows, get_language()))
    else:
        write_xlsx(file, headers, rows, get_language(), title=title, text_columns=as_text)
    file.seek(0)
    return file
