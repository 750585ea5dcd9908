"""A load's questions, stored with the upload so that they can be shown and answered without reading the file again."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import get_language

from tabular.columns import CellType, Choice, Column, Date, Number, PerCent, Text, WholeNumber, YesNo
from tabular.kinds.fields import in_both_languages
from tabular.kinds.load import Load
from tabular.kinds.questions import Question
from tabular.problems import quoted
from tabular.web.formats import worded
from tabular.wording import Message

LONGEST_ANSWER = 200
_LISTED_UNUSED = 10
# A subclass comes before its base, since the first match names the type.
TYPES: dict[str, type[Any]] = {
    "yes_no": YesNo,
    "choice": Choice,
    "per_cent": PerCent,
    "whole_number": WholeNumber,
    "number": Number,
    "date": Date,
    "text": object,
}
Stored = dict[str, Any]
Answers = Mapping[str, Mapping[str, str]]


def stored(load: Load, earlier: Sequence[Stored]) -> list[Stored]:
    """Return the questions to store: those asked now, and those already answered. A group's stay together."""
    asked = {(each.subject, each.column.key): _stored(each) for each in load.questions}
    # Each keeps its place from one check to the next.
    found = {_place(each): each for each in earlier if _place(each) in asked or answer_to(each, load.answers)} | asked
    for (subject, key), column in load.answered.items():
        question = Question(subject, column, Message("{text}", text=subject), Message("Answers given with the file"))
        found.setdefault((subject, key), _stored(question))
    groups: dict[str, list[Stored]] = {}
    for each in found.values():
        groups.setdefault(str(Message.from_json(each["group"])), []).append(each)
    ranked = sorted(groups.values(), key=lambda group: not any(each["required"] for each in group))
    return [each for group in ranked for each in sorted(group, key=lambda each: not each["required"])]


def unused(load: Load, asked: Sequence[Stored]) -> list[Message]:
    """Return a note on the answers that match no question, so that a mistyped subject or column is seen."""
    known = set(map(_place, asked))
    given = ((subject, key) for subject, texts in load.answers.items() for key in texts)
    if not (strays := [str(quoted(f"{subject}:{key}")) for subject, key in given if (subject, key) not in known]):
        return []
    names = ", ".join(strays[:_LISTED_UNUSED]) + (" …" if len(strays) > _LISTED_UNUSED else "")
    return [Message("These answers match no question about this file: {names}", names=names)]


def answer_to(question: Stored, answers: Answers) -> str | None:
    return answers.get(question["subject"], {}).get(question["column"])


def described(question: Stored, answers: Answers) -> dict[str, Any]:
    return {
        **{name: question[name] for name in ("subject", "column", "type", "required", "current")},
        "label": worded(question["label"]),
        "group": worded(question["group"]),
        "heading": in_language(question["heading"]),
        "help": worded(question["help"]),
        "choices": list(question["choices"]),
        "answer": answer_to(question, answers),
    }


def in_language(texts: Sequence[str]) -> str:
    english, french = texts
    return french if get_language().startswith("fr") else english


def column_of(question: Stored) -> Column:
    """Enough of the column to check a figure. The load has the last word on any answer."""
    cell_type: CellType = Text(LONGEST_ANSWER)
    if bounds := question["bounds"]:
        limits = {name: Decimal(bounds[name]) for name in ("minimum", "maximum")}
        cell_type = TYPES[question["type"]](**bounds | limits)
    return Column(question["column"], cell_type)


def canonical(cell_type: CellType, value: object) -> str:
    """The text that reads as this value in any language."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal | int):
        return f"{Decimal(value):f}" + ("%" if isinstance(cell_type, PerCent) else "")
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _place(question: Stored) -> tuple[str, str]:
    return question["subject"], question["column"]


def _stored(question: Question) -> Stored:
    column, cell_type = question.column, question.column.type
    choices, bounds = {}, None
    if isinstance(cell_type, Choice):
        for value in cell_type.names:
            choices[canonical(cell_type, value)] = [cell_type.label(value, language) for language in ("en", "fr")]
    elif isinstance(cell_type, Number):
        limits = {"minimum": str(cell_type.minimum), "maximum": str(cell_type.maximum)}
        bounds = {**limits, "positive": cell_type.positive, "places": cell_type.places}
    return {
        "subject": question.subject,
        "column": column.key,
        "label": question.label.to_json(),
        "group": question.group.to_json(),
        "heading": [column.heading("en"), column.heading("fr")],
        "help": in_both_languages(column.help or "")[0],
        "type": next(name for name, base in TYPES.items() if isinstance(cell_type, base)),
        "choices": choices,
        "bounds": bounds,
        "required": question.required,
        "current": None if question.current is None else canonical(cell_type, question.current),
    }
