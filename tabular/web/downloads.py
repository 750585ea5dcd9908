"""Files that leave the desk. Each is announced, so that the audit trail has it."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO

from django.conf import settings
from django.http import FileResponse, HttpRequest
from django.utils.text import slugify
from django.utils.translation import get_language, override

from tabular.web.actions import Action, report
from tabular.web.exports import exported_columns, exported_rows
from tabular.web.pdf import Document
from tabular.web.tables import Table
from tabular.writer import CONTENT_TYPES, csv_chunks, write_xlsx

FORMATS = tuple(CONTENT_TYPES)
_CONTENT_TYPES = CONTENT_TYPES | {"pdf": "application/pdf"}
_KEPT_IN_MEMORY = 4_000_000


def language_asked(request: HttpRequest, default: str = "") -> AbstractContextManager[None]:
    """Word a document in the language of `?language=`, since its reader may not be the one who prints it."""
    asked = request.GET.get("language")
    return override(asked if asked in dict(settings.LANGUAGES) else default or get_language())


def file_response(request: HttpRequest, file: IO[bytes], name: str, extension: str) -> FileResponse:
    """An attachment. `name` may be anyone's text: only its letters and digits reach the header."""
    filename = f"{slugify(name)[:100] or 'export'}.{slugify(extension)}"
    report(Action.EXPORTED, request.user, filename, request.get_full_path())
    content_type = _CONTENT_TYPES.get(extension, "application/octet-stream")
    return FileResponse(file, as_attachment=True, filename=filename, content_type=content_type)


def pdf_response(
    request: HttpRequest, document: Document, name: str, followed_by: Sequence[Document] = ()
) -> FileResponse:
    return file_response(request, BytesIO(document.render(*followed_by)), name, "pdf")


def table_response(request: HttpRequest, table: Table, name: str, extension: str) -> FileResponse:
    """Every row of a table, in its order. The file is whole before it is sent, so a failure cannot cut it short."""
    headers, rows = [str(column.header) for column in exported_columns(table)], exported_rows(table)
    file = SpooledTemporaryFile(_KEPT_IN_MEMORY)  # noqa: SIM115  The response closes it.
    if extension == "csv":
        for chunk in csv_chunks(headers, rows, get_language()):
            file.write(chunk)
    else:
        write_xlsx(file, headers, rows, get_language(), title=name)
    file.seek(0)
    return file_response(request, file, name, extension)
