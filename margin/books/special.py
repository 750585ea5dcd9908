"""The table of special requirements, whose rows may name a series."""

import datetime
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from margin.books.instruments import INSTRUMENT, SERIES_PATHS, SERIES_TERMS, Instruments, resolved
from margin.portfolio.columns import UNDERLYING
from margin.rulebooks.models import SpecialRequirement
from margin.rulebooks.uploads import FROM_HEADERS
from tabular.columns import Column
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.kinds.references import PARTICIPANT, unknown
from tabular.problems import BadValue
from tabular.wording import Message, Percent


class SpecialRequirements(ModelKind):
    """The upload of special requirements. An underlying with no series stands for the whole class."""

    name = "special-requirements"
    model = SpecialRequirement
    description = _("What the Bourse adds for a series, a class or an account.")
    fields = {
        "reference": (),
        "effective_from": FROM_HEADERS,
        "effective_until": ("until", "jusqu'au"),
        "side": (),
        "holders": (),
        "per_contract": (),
        "amount": (),
        "rate": (),
        "account": (),
        "underlying": (),
        "series": (),
    }
    key = ("reference", "effective_from", "underlying", "series", "account", "side", "holders")
    references = {"underlying": "symbol", "account": "number"}
    per_cent = ("rate",)
    column_of = {"series": "symbol"}

    @cached_property
    def _own_columns(self) -> list[Column]:
        return [*(column for column in self.field_columns if column.key not in ("underlying", "series")), PARTICIPANT]

    @property
    def columns(self) -> Sequence[Column]:
        return (*self._own_columns, *INSTRUMENT)

    @property
    def written_columns(self) -> Sequence[Column]:
        return (*self._own_columns, UNDERLYING, *SERIES_TERMS)

    def load(self, load: Load) -> None:
        instruments = Instruments(load)

        def resolve(values: dict[str, Any]) -> None:
            values["account"] = _account(values["participant"], values["account"])
            if any(values[key] for key in ("symbol", "kind", "product", "expiry", "strike")):
                values.update(series=instruments.series(values), underlying=None)

        self.store(load, resolved(load, self.columns, resolve))

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        own = [column.key for column in self._own_columns[:-2]]
        named = ("account__number", "account__participant__code", "underlying__symbol")
        paths = (*own, *named, *(f"series__{path}" for path in SERIES_PATHS))
        for row in self.exported(user, participant, date).values_list(*paths):
            yield [Percent(value) if path == "rate" else value for path, value in zip(paths, row, strict=True)]


def _account(participant: str | None, number: str | None) -> Account | None:
    if bool(participant) != bool(number):
        cause = Message("An account is named by its participant and its number together.")
        raise BadValue(cause, "participant" if number else "account")
    if not number:
        return None
    if account := Account.unscoped.filter(participant__code__iexact=participant, number=number).first():
        return account
    raise unknown(f"{participant} {number}", "account")
