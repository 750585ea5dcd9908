import datetime
from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from rates.history.loading import Changes, compare, known_series, store_closes
from rates.history.series import history_of
from rates.models import FLOATING_CLASSES, Close, Underlying
from rates.sources.files import read_closes
from rates.sources.tables import COLUMNS
from tabular.columns import Column
from tabular.kinds.base import Kind
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.wording import Message


class Underlyings(ModelKind):
    name = "underlyings"
    model = Underlying
    description = _("The currencies, shares, indices and bonds that have closes.")
    fields = {
        "symbol": ("underlying", "sous-jacent", "ticker", "code"),
        "asset_class": ("class", "catégorie"),
        "name_en": ("name", "nom"),
        "name_fr": (),
        "currency": ("devise",),
        "is_sector": (),
    }
    key = ("symbol",)
    upper_case = ("symbol", "currency")
    references = {"currency": "symbol"}


class Closes(Kind):
    name = "closes"
    model = Close
    description = _(
        "Closing prices, as downloaded from the Bank of Canada, FRED or the European Central Bank, "
        "or a table with a row for each close or a column for each series."
    )
    daily = honours_preview = True

    @property
    def columns(self) -> Sequence[Column]:
        return COLUMNS

    def load(self, load: Load) -> None:
        prices = read_closes(load.source, load.conventions)
        known = known_series(prices)
        load.row_count = len({close.row for closes in prices.series.values() for close in closes.values()})
        load.notes += prices.notes
        load.problems += prices.problems
        if load.problems:
            return
        for symbol, underlying in known.items():
            closes = prices.closes(symbol)
            changes = compare(underlying, closes)
            describe_closes(load, changes)
            if not load.preview:
                store_closes(underlying, closes, prices.source, load.user, reason=load.reason)
            load.progress(load.row_count)

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        closes = Close.objects.filter(date=date) if date else Close.objects.all()
        return closes.values_list("date", "underlying__symbol", "value").iterator()


def describe_closes(load: Load, changes: Changes) -> None:
    underlying = changes.underlying
    load.count(Close, "added", len(changes.added))
    load.count(Close, "changed", len(changes.corrected))
    load.count(Close, "unchanged", changes.unchanged)
    if changes.added:
        load.describe(
            Message(
                "{name}: new closes from {first} to {last}: {count}.",
                name=underlying.symbol,
                first=min(changes.added),
                last=max(changes.added),
                count=len(changes.added),
            )
        )
    for close, price in changes.corrected:
        load.describe(
            Message(
                "{name}, {day}: {old} becomes {new}.",
                name=underlying.symbol,
                day=close.date,
                old=close.value.normalize(),
                new=price,
            )
        )
    written = changes.added | {close.date: price for close, price in changes.corrected}
    if written and underlying.asset_class in FLOATING_CLASSES:
        known = set(underlying.defects.values_list("date", flat=True))
        for defect in history_of(underlying, proposed=written).defects.values():
            if defect.day not in known:
                load.note(
                    Message(
                        "{defect} No rate is computed across it until it is mended or confirmed.", defect=defect.message
                    )
                )


KINDS = [Underlyings(), Closes()]
