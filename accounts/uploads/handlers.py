from typing import Any

from django.core.exceptions import BadRequest
from django.core.files.uploadhandler import FileUploadHandler

from tabular.problems import BadFile
from tabular.sheets import check_size
from tabular.web.formats import worded

FORM_BYTES = 100_000


class SizeLimit(FileUploadHandler):
    """Refuses a request that is too large by its stated length, before any of it is stored."""

    def handle_raw_input(
        self, input_data: Any, META: Any, content_length: int, boundary: str, encoding: str | None = None
    ) -> None:
        try:
            check_size(max(content_length - FORM_BYTES, 1))
        except BadFile as error:
            raise BadRequest(worded(error.problems[0].cause)) from None

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes:
        return raw_data

    def file_complete(self, file_size: int) -> None:
        return None
