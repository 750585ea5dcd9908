"""Escrow receipts and letters of guarantee."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.positions.models import Cover
from accounts.uploads.kinds.columns import ACCOUNT_HEADERS
from margin.books.instruments import INSTRUMENT, SERIES_PATHS, SERIES_TERMS, Instruments, resolved
from margin.portfolio.columns import KIND
from tabular.columns import Column
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.kinds.references import Owners
from tabular.problems import BadValue

# `kind` is the cover's own here.
_OPTION_KIND = replace(
    KIND, key="option_kind", en=("Call or put", "call/put", "option type"), fr=("Type d'option",), fallbacks=()
)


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
        owners = Owners(load, Participant)

        @cache
        def instruments(participant: Participant) -> Instruments:
            return Instruments(load, participant=participant)

        def resolve(values: dict[str, Any]) -> None:
            try:
                named = values | {"kind": values["option_kind"]}
                values["series"] = instruments(owners.of(values["participant"])).series(named)
            except BadValue as error:
                raise BadValue(error.cause, "option_kind" if error.column == "kind" else error.column) from None

        self.store(load, resolved(load, self.columns, resolve))

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        paths = [*self.export_paths[:-1], *(f"series__{path}" for path in SERIES_PATHS)]
        return self.exported(user, participant, date).values_list(*paths).iterator()
