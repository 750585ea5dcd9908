"""What a load understood and changed: stored with the upload, and worded when shown."""

from typing import Any

from django.apps import apps
from django.utils.text import capfirst
from django.utils.translation import get_language

from accounts.uploads.models import Upload
from tabular.cells import words
from tabular.columns import CellType, Choice, Number, PerCent, WholeNumber
from tabular.kinds.fields import in_both_languages
from tabular.kinds.load import Load, shown_value
from tabular.problems import quoted
from tabular.web.formats import worded
from tabular.wording import Message

OUTCOMES = ("added", "changed", "removed", "unchanged")


def report_of(load: Load) -> dict[str, Any]:
    """A refused file changes nothing, so what its sound rows would have done is left out."""
    header, sound = load.header, not load.problems
    named = [(name, key) for name, key in zip(header.names, header.keys, strict=True) if name] if header else []
    keys = list(dict.fromkeys(key for _, key in named if key))
    types = {column.key: column.type for column in load.table.columns} if load.table else {}
    return {
        "encoding": header.sheet.encoding.removesuffix("-sig").upper() if header else "",
        "delimiter": header.sheet.delimiter if header else "",
        "sheet": header.sheet.name if header else "",
        "headers": [{"header": name, "column": key or None} for name, key in named],
        "sample": [[number, [_stored(types[key], values[key]) for key in keys]] for number, values in load.sample],
        "notes": [note.to_json() for note in load.notes],
        "cautions": [caution.to_json() for caution in load.cautions if sound],
        "counts": [_named(what) | dict(counts) for what, counts in load.counts.items() if sound],
        "changes": [change.to_json() for change in (*load.summaries, *load.changes) if sound],
    }


def _named(what: str) -> dict[str, Any]:
    """The English title is the key of its translation."""
    if "." not in what:
        return {"records": "_".join(words(what)), "title": what}
    meta = apps.get_model(what)._meta
    return {"records": meta.model_name, "title": in_both_languages(meta.verbose_name_plural)[0]}


def _stored(cell_type: CellType, value: object) -> dict[str, Any]:
    if isinstance(cell_type, Choice) and isinstance(value, str):
        value = cell_type.label(value, get_language())
    shown = shown_value(value)
    return Message("{text}", text=quoted(shown) if isinstance(shown, str) else shown).to_json()


def _columns_read(upload: Upload) -> list[str]:
    return list(dict.fromkeys(each["column"] for each in upload.report.get("headers", []) if each["column"]))


def figure_columns(upload: Upload) -> list[bool]:
    """Whether each column of the sample holds figures."""
    types = {column.key: column.type for column in upload.table_kind.columns}
    return [isinstance(types.get(key), Number | PerCent | WholeNumber) for key in _columns_read(upload)]


def worded_report(upload: Upload) -> dict[str, Any]:
    report = upload.report
    headings = {column.key: column.heading(get_language()) for column in upload.table_kind.columns}
    headers = report.get("headers", [])
    return {
        "encoding": report.get("encoding", ""),
        "delimiter": report.get("delimiter", ""),
        "sheet": report.get("sheet", ""),
        "headers": headers,
        "sample_columns": [headings.get(key, key) for key in _columns_read(upload)],
        "sample": [{"row": number, "values": list(map(worded, row))} for number, row in report.get("sample", [])],
        "notes": list(map(worded, report.get("notes", []))),
        "cautions": list(map(worded, report.get("cautions", []))),
        "counts": [
            {
                "records": counts["records"],
                "title": capfirst(worded(counts["title"])),
                **{outcome: counts.get(outcome, 0) for outcome in OUTCOMES},
            }
            for counts in report.get("counts", [])
        ],
        "changes": list(map(worded, report.get("changes", []))),
    }
