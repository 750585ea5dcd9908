"""The files of a thread: which are accepted, and how they are stored and given back."""

from collections.abc import Sequence
from hashlib import sha256
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.http import FileResponse, HttpRequest
from django.utils.translation import gettext as _

from margin.cases.models import Attachment, CaseEntry
from tabular.web.downloads import file_response

# None of these opens as a program or a page.
EXTENSIONS = ("pdf", "csv", "txt", "xlsx", "xls", "docx", "png", "jpg", "jpeg")
MOST_FILES = 5
MOST_MEGABYTES = 10


def extension_of(name: str) -> str:
    return PurePath(name).suffix.lower().lstrip(".")


def check(files: Sequence["File[Any]"]) -> None:
    if len(files) > MOST_FILES:
        raise ValidationError({"files": _("Attach at most %(most)s files at a time.") % {"most": MOST_FILES}})
    for file in files:
        named = {"name": file.name, "types": ", ".join(EXTENSIONS), "most": MOST_MEGABYTES}
        if extension_of(file.name or "") not in EXTENSIONS:
            raise ValidationError({"files": _("%(name)s is not of a type that can be attached: %(types)s.") % named})
        if file.size > MOST_MEGABYTES * 1_000_000:
            raise ValidationError({"files": _("%(name)s is larger than %(most)s MB.") % named})


def attach(entry: CaseEntry, file: "File[Any]") -> None:
    digest = sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    Attachment.unscoped.create(entry=entry, file=file, name=file.name or "", size=file.size, sha256=digest.hexdigest())


def download(request: HttpRequest, attachment: Attachment) -> FileResponse:
    name = attachment.name
    return file_response(request, attachment.file.open("rb"), PurePath(name).stem, extension_of(name))
