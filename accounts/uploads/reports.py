"""What a load understood and changed: stored with the upload, and worded when shown."""

from typing import Any

from django.apps import apps
from django.utils.text import capfirst
from django.utils.translation import get_language

from accounts.uploads import questions
from accounts.uploads.advice import Wording, for_pages, options_in
from accounts.uploads.models import Upload
from tabular.cells import words
from tabular.columns import CellType, Choice, Number, PerCent, WholeNumber
from tabular.kinds.fields import in_both_languages
from tabular.kinds.load import Load, shown_value
from tabular.problems import quoted
from tabular.web.formats import worded
from tabular.wording import Message

OUTCOMES = ("added", "changed", "removed", "unchanged")


def report_of(load: Load, earlier: dict[str, Any]) -> dict[str, Any]:
    """Return the report to store for a load. A refused file's leaves out what its sound rows would have done."""
    header, sound = load.header, not load.problems
    named = [(name, key) for name, key in zip(header.names, header.keys, strict=True) if name] if header else []
    keys = list(dict.fromkeys(key for _, key in named if key))
    types = {column.key: column.type for column in load.table.columns} if load.table else {}
    asked = questions.stored(load, earlier.get("questions", []))
    return {
        "encoding": header.sheet.encoding.removesuffix("-sig").upper() if header else "",
        "delimiter": header.sheet.delimiter if header else "",
        "sheet": header.sheet.name if header else "",
        "headers": [{"header": name, "column": key or None, "skipped": key == ""} for name, key in named],
        "sample": [[number, [_stored(types.get(key), row.get(key)) for key in keys]] for number, row in load.sample],
        "notes": [note.to_json() for note in load.notes],
        "cautions": [caution.to_json() for caution in (*load.cautions, *questions.unused(load, asked)) if sound],
        "counts": [_named(what) | dict(counts) for what, counts in load.counts.items() if sound],
        "changes": [change.to_json() for change in (*load.summaries, *load.changes) if sound],
        "date": load.date and load.date.isoformat(),
        "questions": asked,
        "questions_left_out": load.questions_left_out,
        "can_skip": load.can_skip and not sound,
        "needs": _needs(load),
    }


def _needs(load: Load) -> list[str]:
    """What the errors ask the sender to say of the whole file."""
    advised = {option for problem in load.problems for option in options_in(problem.cause)}
    asked = {question.column.key for question in load.questions}
    return [name for name in ("participant", "date") if name in advised - asked]


def _named(what: str) -> dict[str, Any]:
    """Return the code and the English title of a kind of record. The title is the key of its translation."""
    if "." not in what:
        return {"records": "_".join(words(what)), "title": what}
    meta = apps.get_model(what)._meta
    return {"records": meta.model_name, "title": in_both_languages(meta.verbose_name_plural)[0]}


def _stored(cell_type: CellType | None, value: object) -> dict[str, Any]:
    if isinstance(cell_type, Choice) and isinstance(value, str):
        value = cell_type.label(value, get_language()).replace("_", " ")
    shown = shown_value(value)
    return Message("{text}", text=quoted(shown) if isinstance(shown, str) else shown).to_json()


def _columns_read(upload: Upload) -> list[str]:
    return list(dict.fromkeys(each["column"] for each in upload.report.get("headers", []) if each["column"]))


def figure_columns(upload: Upload) -> list[bool]:
    """Whether each column of the sample holds figures."""
    types = {column.key: column.type for column in upload.table_kind.columns}
    return [isinstance(types.get(key), Number | PerCent | WholeNumber) for key in _columns_read(upload)]


def worded_report(upload: Upload, word: Wording = for_pages) -> dict[str, Any]:
    report = upload.report
    headings = {column.key: column.heading(get_language()) for column in upload.table_kind.columns}
    headers = [{"skipped": False} | each for each in report.get("headers", [])]
    return {
        "encoding": report.get("encoding", ""),
        "delimiter": report.get("delimiter", ""),
        "sheet": report.get("sheet", ""),
        "headers": headers,
        "sample_columns": [headings.get(key, key) for key in _columns_read(upload)],
        "sample": [{"row": number, "values": list(map(worded, row))} for number, row in report.get("sample", [])],
        "notes": list(map(word, report.get("notes", []))),
        "cautions": list(map(word, report.get("cautions", []))),
        "counts": [
            {
                "records": counts["records"],
                "title": capfirst(worded(counts["title"])),
                **{outcome: counts.get(outcome, 0) for outcome in OUTCOMES},
            }
            for counts in report.get("counts", [])
        ],
        "changes": list(map(worded, report.get("changes", []))),
        "date": report.get("date"),
        "questions": [questions.described(each, upload.answers) for each in report.get("questions", [])],
        "questions_left_out": report.get("questions_left_out", 0),
        "can_skip": report.get("can_skip", False),
    }
