"""Escrow receipts and letters of guarantee."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.positions.models import Cover
from accounts.uploads.kinds.columns import ACCOUNT_HEADERS, INSTRUMENT, SERIES_TERMS
from accounts.uploads.kinds.instruments import Instruments, resolved
from accounts.uploads.kinds.market import SERIES_PATHS
from tabular.columns import Column
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load


class Covers(ModelKind):
    """`kind` is the option's, as in every other file, so the cover's own kind is in the column `cover`."""

    name = "covers"
    model = Cover
    description = _("Escrow receipts and letters of guarantee, each lodged for one series of short options.")
    per_participant = True
    fields = {
        "account": ACCOUNT_HEADERS,
        "reference": (),
        "kind": (),
        "issuer": (),
        "amount": (),
        "deposited_on": (),
        "released_on": (),
        "securities_mature_on": (),
        "is_accepted": ("accepted", "accepté"),
        "series": (),
    }
    key = ("reference", "account")
    references = {"account": "number", "issuer": "name"}
    other_values = {"escrow": ("entiercement", "récépissé"), "guarantee": ("garantie",)}
    column_of = {"kind": "cover"}

    @cached_property
    def _own_columns(self) -> list[Column]:
        return [
            replace(column, key="cover", en=("Cover", "cover type"), fr=("Couverture",))
            if column.key == "kind"
            else column
            for column in self.field_columns
            if column.key != "series"
        ]

    @property
    def columns(self) -> Sequence[Column]:
        return (*self._own_columns, *INSTRUMENT)

    @property
    def written_columns(self) -> Sequence[Column]:
        return (*self._own_columns, *SERIES_TERMS)

    def load(self, load: Load) -> None:
        instruments = Instruments(load)

        def resolve(values: dict[str, Any]) -> None:
            values.update(series=instruments.series(values), kind=values["cover"])

        self.store(load, resolved(load, self.columns, resolve))

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        paths = [*self.export_paths[:-1], *(f"series__{path}" for path in SERIES_PATHS)]
        return self.exported(user, participant, date).values_list(*paths).iterator()
