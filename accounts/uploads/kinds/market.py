"""Products, their series and prices, and published margin rates."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.uploads.kinds.columns import DATE, FUTURE_EXPIRY, INSTRUMENT, PRICE, SERIES_TERMS, UNDERLYING_HEADERS
from accounts.uploads.kinds.instruments import Instruments, resolved
from rates.models import MarginRate
from rates.products.models import Price, Product, Series
from rates.signals import announce_market_change
from tabular.columns import Column
from tabular.kinds.base import Kind
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.kinds.references import row_date
from tabular.problems import BadValue
from tabular.wording import Message, Percent

SERIES_PATHS = ("kind", "product__symbol", "expiry", "strike")


class Products(ModelKind):
    name = "products"
    model = Product
    description = _("Classes of contracts, such as USX, each on one underlying.")
    fields = {
        "symbol": ("product", "produit"),
        "kind": ("type",),
        "underlying": UNDERLYING_HEADERS,
        "unit": ("contract size", "multiplier", "unité", "quotité"),
        "style": (),
        "settlement": (),
        "is_sponsored": (),
        "futures": (),
        "clearing_house": ("chambre de compensation",),
        "futures_exchange": (),
        "against": ("counter currency", "contre"),
    }
    key = upper_case = ("symbol",)
    references = {"underlying": "symbol", "futures": "symbol", "against": "symbol"}
    kept_if_empty = ("style", "settlement")
    other_values = {"european": ("européenne",), "american": ("américaine",), "cdcc": ("CCCPD",)}


class ListedSeries(Kind):
    name = "series"
    model = Series
    description = _("Series to list. Positions and prices also list those that they name.")
    honours_preview = True

    @property
    def columns(self) -> Sequence[Column]:
        return INSTRUMENT

    @property
    def written_columns(self) -> Sequence[Column]:
        return (*SERIES_TERMS, FUTURE_EXPIRY)

    def load(self, load: Load) -> None:
        instruments = Instruments(load, write=not load.preview)
        rows = resolved(load, self.columns, lambda values: values.update(series=instruments.series(values)))
        named = {row.values["series"].pk for row in rows}
        if named:
            load.count(Series, "unchanged", len(named - instruments.listed))

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        return Series.visible_to(user).values_list(*SERIES_PATHS, "future__expiry").iterator()


class Prices(ModelKind):
    name = "prices"
    model = Price
    description = _("Each series' closing price. Currency options are in Canadian cents per unit.")
    dated = in_bulk = True
    fields = {"series": (), "date": (), "value": (), "volatility": ("implied volatility", "volatilité implicite")}
    per_cent = ("volatility",)
    key = ("series", "date")
    column_of = {"series": "price", "value": "price"}

    @property
    def columns(self) -> Sequence[Column]:
        return (DATE, *INSTRUMENT, PRICE, self.field_columns[-1])

    @property
    def written_columns(self) -> Sequence[Column]:
        return (DATE, *SERIES_TERMS, PRICE, self.field_columns[-1])

    def load(self, load: Load) -> None:
        instruments = Instruments(load)

        def resolve(values: dict[str, Any]) -> bool:
            if values["kind"] in ("asset", "forward", "commitment", "cash"):
                load.note(
                    Message("Rows of assets, forwards and cash were skipped: an underlying's price is its close.")
                )
                return False
            day = row_date(load, values["date"])
            if values["price"] is None:
                raise BadValue(Message("A value is required."), "price")
            values.update(series=instruments.series(values, day), value=values["price"])
            return True

        self.store(load, resolved(load, self.columns, resolve))

    def written(self, rows: Sequence[Any], load: Load) -> None:
        by_day = defaultdict(list)
        for price in rows:
            by_day[price.date].append(price.series_id)
        for day, series in by_day.items():
            announce_market_change(day, day, series=series)

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        paths = [f"series__{path}" for path in SERIES_PATHS]
        rows = self.exported(user, participant, date).values_list("date", *paths, "value", "volatility")
        return ((*row, volatility and Percent(volatility)) for *row, volatility in rows.iterator())


class MarginRates(ModelKind):
    name = "margin-rates"
    model = MarginRate
    description = _("Margin rates as published, in per cent, each in force until the next.")
    honours_preview = True
    fields = {
        "underlying": (*UNDERLYING_HEADERS, "symbol", "symbole"),
        "effective_from": ("date", "effective date", "date d'entrée en vigueur"),
        "effective_to": ("until", "jusqu'au"),
        "rate": ("margin rate", "taux de marge"),
        "note": (),
    }
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol"}
    per_cent = ("rate",)
