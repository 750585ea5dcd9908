"""Kinds whose rows each add or correct one row of a model. Rows that a file leaves out are left alone."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import QuerySet

from tabular.batches import batches
from tabular.columns import Column, Text
from tabular.kinds.base import Kind
from tabular.kinds.fields import field_column
from tabular.kinds.load import Load
from tabular.kinds.references import PARTICIPANT
from tabular.kinds.storing import BATCH, Storer
from tabular.reader import Row
from tabular.web.scoping import visible
from tabular.wording import Percent


class ModelKind(Kind):
    """A kind of table whose rows each add or correct one row of a model.

    Columns, bounds and choices come from the model's fields, and each row passes the model's own validation.

    A column that the file lacks leaves its field as it is; an empty cell resets it.
    """

    fields: ClassVar[Mapping[str, Sequence[str]]]
    """Each field, with the headers that it may have besides its name in each language."""
    key: ClassVar[Sequence[str]]
    """The fields that tell one row from another."""
    references: ClassVar[Mapping[str, str]] = {}
    """For each foreign key, the field by which a cell names the other row: `{"account": "number"}`."""
    other_values: ClassVar[dict[str, Sequence[str]]] = {}
    """More names for the values of choices."""
    per_cent: ClassVar[Sequence[str]] = ()
    upper_case: ClassVar[Sequence[str]] = ()
    """Codes and tickers, which are the same in any case."""
    kept_if_empty: ClassVar[Sequence[str]] = ()
    """Fields that the model fills in by itself, which an empty cell must not reset."""
    column_of: ClassVar[Mapping[str, str]] = {}
    """In a kind with columns of its own, the column to blame for each field that has another name."""
    date_field: ClassVar[str] = "date"
    """In a `dated` kind, the field that the date given with the file stands for."""
    in_bulk: ClassVar[bool] = False
    """Write many rows at once. That sends no signal, so `written` must announce the change."""

    instructions: ClassVar[Sequence[Any]] = ()
    """Unstored fields that say how to apply a row. Each is a column, and an attribute of the row that is written."""

    @property
    def columns(self) -> Sequence[Column]:
        return self.field_columns

    @cached_property
    def field_columns(self) -> Sequence[Column]:
        columns = [PARTICIPANT] if self.per_participant else []
        for name, headers in self.fields.items():
            column = field_column(self.field(name), headers, values=self.other_values, per_cent=name in self.per_cent)
            if name in self.upper_case:
                column = replace(column, type=Text(self.field(name).max_length, upper=True))
            columns.append(replace(column, required=False) if self.dated and name == self.date_field else column)
        return [*columns, *map(field_column, self.instructions)]

    def load(self, load: Load) -> None:
        self.store(load, load.rows(self.columns))

    def store(self, load: Load, rows: Iterable[Row]) -> None:
        """Write the rows to the model. A kind with columns of its own overrides this to turn them into fields first.

        A reference may already be a model's row.
        """
        storer = Storer(self, load)
        for wave in self._waves(rows):
            for batch in batches(storer.resolve(wave), BATCH):
                storer.write(batch)

    def _waves(self, rows: Iterable[Row]) -> Sequence[Iterable[Row]]:
        """Split the rows so that those naming another row of the same table are written after the others."""
        inward = [name for name in self.references if self.field(name).related_model is self.model]
        if not inward:
            return [rows]
        waves: tuple[list[Row], list[Row]] = ([], [])
        for row in rows:
            waves[any(row.values.get(name) for name in inward)].append(row)
        return waves

    def check(self, row: Any, load: Load) -> None:
        """Raise `ValidationError` for a new or changed row that the model allows and this sender may not write."""

    def changing(self, edits: Sequence[tuple[Any, Any]], load: Load) -> None:
        """A hook called before a batch is saved, with each row that it changes: as it is stored, and as it will be."""

    def written(self, rows: Sequence[Any], load: Load) -> None:
        """A hook called with each batch of saved rows, and with what the changed ones were before."""

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        paths = self.export_paths
        for row in self.exported(user, participant, date).values_list(*paths).iterator():
            yield [
                Percent(value) if path in self.per_cent and value is not None else value
                for path, value in zip(paths, row, strict=True)
            ] + [None] * len(self.instructions)

    @property
    def export_paths(self) -> list[str]:
        paths = [f"{name}__{self.references[name]}" if name in self.references else name for name in self.fields]
        return [f"{self.participant_path}__code", *paths] if self.per_participant else paths

    def exported(self, user: Any, participant: Any, date: datetime.date | None) -> QuerySet[Any]:
        rows = visible(self.model, user)
        if participant and self.per_participant:
            rows = rows.filter(**{self.participant_path: participant})
        return rows.filter(**{self.date_field: date}) if date and self.dated else rows

    @property
    def participant_path(self) -> str:
        return getattr(self.model, "participant_path", "participant")
