"""Compares a file's rows with a model's, validates them, and writes them with their history."""

import copy
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from tabular.kinds.load import Load, shown_value
from tabular.kinds.references import Owners, Register, row_date
from tabular.problems import BadValue
from tabular.reader import Row
from tabular.web.scoping import visible
from tabular.wording import Message

if TYPE_CHECKING:
    from tabular.kinds.keyed import ModelKind

BATCH = 500


class Storer:
    def __init__(self, kind: "ModelKind", load: Load) -> None:
        self.kind, self.load, self.model = kind, load, kind.model
        self._registers: dict[tuple[str, object], Register] = {}
        self._seen: dict[tuple[object, ...], tuple[int, int]] = {}
        self._owns = kind.per_participant and kind.participant_path == "participant"
        self._key = [kind.field(name) for name in dict.fromkeys(["participant"] * self._owns + list(kind.key))]
        self._relations = [field.name for field in self.model._meta.fields if field.is_relation]
        self._instructions = {field.name for field in kind.instructions}
        self._owners = None
        if kind.per_participant:
            owner = self.model
            for step in kind.participant_path.split("__"):
                owner = owner._meta.get_field(step).related_model  # type: ignore[assignment]
            self._owners = Owners(load, owner)

    def resolve(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Yield each row as the model's fields. A repeated row is yielded once, and refused if its values differ."""
        for number, values in rows:
            try:
                fields = self._fields(values)
            except BadValue as error:
                self.load.refuse(number, error.column, error.cause)
                continue
            content = hash(repr([_comparable(value) for value in fields.values()]))
            first, first_content = self._seen.setdefault(self._identity(fields), (number, content))
            if first == number:
                yield Row(number, fields)
            elif first_content == content:
                self.load.note(Message("Rows that repeat an earlier one exactly were taken once."))
            else:
                cause = Message("Row {row} gives other values for the same thing.", row=first)
                self.load.refuse(number, self.kind.column_of.get(self.kind.key[0], self.kind.key[0]), cause)

    def _fields(self, values: dict[str, Any]) -> dict[str, Any]:
        kind = self.kind
        owner = self._owners.of(values["participant"]) if self._owners else None
        fields = {"participant": owner} if self._owns else {}
        if kind.dated:
            values[kind.date_field] = row_date(self.load, values[kind.date_field], kind.date_field)
        for name in kind.fields:
            value = values.get(name)
            if value is None:
                if name in kind.key or (self.load.has_column(name) and name not in kind.kept_if_empty):
                    fields[name] = kind.field(name).get_default()
            elif name in kind.references and isinstance(value, str):
                fields[name] = self._register(name, owner).find(value, name)
            else:
                fields[name] = value
        return fields | {field.name: values[field.name] for field in kind.instructions if values.get(field.name)}

    def _register(self, name: str, owner: Any) -> Register:
        other = self.kind.field(name).related_model
        path = getattr(other, "participant_path", None) if owner else None
        place = (name, owner if path else None)
        if place not in self._registers:
            rows = visible(other, self.load.user) if self.load.user else other._default_manager.all()
            rows = rows.filter(**{path: owner.pk}) if path else rows
            self._registers[place] = Register(rows, self.kind.references[name])
        return self._registers[place]

    def _identity(self, fields: dict[str, Any]) -> tuple[object, ...]:
        return tuple(_comparable(fields[field.name]) for field in self._key)

    def write(self, batch: list[Row]) -> None:
        candidates = self.model._default_manager.order_by()
        if self._owners and self.load.participant:
            candidates = candidates.filter(**{self.kind.participant_path: self.load.participant.pk})
        for field in self._key:
            wanted = {_comparable(row.values[field.name]) for row in batch}
            if None not in wanted:
                candidates = candidates.filter(**{f"{field.attname}__in": wanted})
        stored = {tuple(getattr(row, field.attname) for field in self._key): row for row in candidates}
        added, changed, former = [], [], []
        for number, fields in batch:
            before = stored.get(self._identity(fields))
            if before and not self._differences(before, fields) and not self._instructions & fields.keys():
                self.load.count(self.model, "unchanged")
            elif row := self._validated(number, before, fields):
                self._describe(number, row, before, fields)
                if before:
                    changed.append(row)
                    former.append(before)
                else:
                    added.append(row)
        if not self.load.problems and not (self.load.preview and self.kind.honours_preview):
            self.kind.changing(list(zip(former, changed, strict=True)), self.load)
            self._save(added, changed)
            if not self.load.preview and (added or changed):
                self.kind.written([*added, *changed, *former], self.load)

    def _differences(self, row: Model, fields: dict[str, Any]) -> list[str]:
        return [
            name
            for name, value in fields.items()
            if name not in self._instructions and getattr(row, self.kind.field(name).attname) != _comparable(value)
        ]

    def _validated(self, number: int, before: Model | None, fields: dict[str, Any]) -> Model | None:
        row = copy.copy(before) if before else self.model()
        for name, value in fields.items():
            setattr(row, name, value)
        try:
            row.clean_fields(exclude=self._relations)
            row.clean()
            self.kind.check(row, self.load)
            if not self.kind.in_bulk:
                row.validate_unique()
                row.validate_constraints()
        except ValidationError as error:
            self.load.refuse_invalid(number, error, self.kind.column_of)
            return None
        return row

    def _describe(self, number: int, row: Model, before: Model | None, fields: dict[str, Any]) -> None:
        self.load.count(self.model, "changed" if before else "added")
        if self.load.lists_no_more:
            return
        if before is None:
            self.load.describe(Message("Row {row} adds {subject}.", row=number, subject=str(row)))
            return
        for name in self._differences(before, fields):
            self.load.describe(
                Message(
                    "Row {row} changes {column} of {subject} from “{before}” to “{after}”.",
                    row=number,
                    column=self.kind.column_of.get(name, name),
                    subject=str(before),
                    before=shown_value(getattr(before, name)),
                    after=shown_value(fields[name]),
                )
            )

    def _save(self, added: list[Model], changed: list[Model]) -> None:
        if not self.kind.in_bulk:
            for row in (*added, *changed):
                signed(row, self.load).save()
            return
        history = {"default_user": self.load.user, "default_change_reason": self.load.reason}
        bulk_create_with_history(added, self.model, **history)
        names = [name for name in self.kind.fields if name not in self.kind.key]
        if changed:
            bulk_update_with_history(changed, self.model, names, batch_size=100, **history)


def signed_in_bulk(load: Load) -> dict[str, Any]:
    """Return the arguments that make a bulk write's history name the sender and the upload."""
    return {"batch_size": 1000, "default_user": load.user, "default_change_reason": load.reason}


def signed(row: Any, load: Load) -> Any:
    """Tell the row's history who writes it, and through which upload."""
    row._history_user, row._change_reason = load.user, load.reason
    return row


def _comparable(value: object) -> object:
    if isinstance(value, Model):
        return value.pk
    return value.normalize() if isinstance(value, Decimal) else value
