"""Escrow receipts and letters of guarantee."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.positions.models import Cover
from accounts.uploads.kinds.columns import ACCOUNT_HEADERS, INSTRUMENT, KIND, SERIES_TERMS
from accounts.uploads.kinds.instruments import Instruments, resolved
from accounts.uploads.kinds.market import SERIES_PATHS
from tabular.columns import Column
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.problems import BadValue

# `kind` is the cover's own here.
_OPTION_KIND = replace(KIND, key="option_kind", en=("Call or put", "call/put", "option type"), fr=("Type d'option",))


def _with_option_kind(columns: Sequence[Column]) -> list[Column]:
    return [_OPTION_KIND if column is KIND else column for column in columns]


class Covers(ModelKind):
    name = "covers"
    model = Cover
    description = _("Escrow receipts and letters of guarantee, each lodged for one series of short options.")
    per_participant = True
    fields = {
        "account": ACCOUNT_HEADERS,
        "reference": (),
        "kind": ("cover", "cover type", "couverture", "type"),
        "issuer": (),
        "amount": (),
        "deposited_on": (),
        "released_on": (),
        "securities_mature_on": (),
        "market_value": (),
        "is_accepted": ("accepted", "accepté"),
        "series": (),
    }
    key = ("reference", "account")
    references = {"account": "number", "issuer": "name"}
    other_values = {"escrow": ("entiercement", "récépissé"), "guarantee": ("garantie",)}

    @property
    def columns(self) -> Sequence[Column]:
        return (*self.field_columns[:-1], *_with_option_kind(INSTRUMENT))

    @property
    def written_columns(self) -> Sequence[Column]:
        return (*self.field_columns[:-1], *_with_option_kind(SERIES_TERMS))

    def load(self, load: Load) -> None:
        instruments = Instruments(load)

        def resolve(values: dict[str, Any]) -> None:
            try:
                values["series"] = instruments.series(values | {"kind": values["option_kind"]})
            except BadValue as error:
                raise BadValue(error.cause, "option_kind" if error.column == "kind" else error.column) from None

        self.store(load, resolved(load, self.columns, resolve))

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        paths = [*self.export_paths[:-1], *(f"series__{path}" for path in SERIES_PATHS)]
        return self.exported(user, participant, date).values_list(*paths).iterator()
