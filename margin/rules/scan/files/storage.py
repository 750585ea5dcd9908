"""A risk file, or a part of one, as JSON. The names of its fields are stored data: add one, never change one."""

from typing import Any

from margin.rules.scan.files.contents import RiskFile
from margin.rules.storage import fields_from_json, fields_to_json


def file_to_json(file: RiskFile) -> dict[str, Any]:
    return fields_to_json(file)


def file_from_json(stored: dict[str, Any]) -> RiskFile:
    file: RiskFile = fields_from_json(RiskFile, stored)
    return file
