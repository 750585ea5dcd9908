"""The desk's series and their prices, which only its staff send."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.own_market.adoption import replace_twins
from margin.books.instruments import INSTRUMENT, SERIES_PATHS, SERIES_TERMS, Instruments, resolved
from margin.portfolio import columns
from margin.portfolio.naming import CONTRACTS
from margin.portfolio.table import PortfolioTable
from margin.portfolio.words import Kind as Held
from rates.history.loading import compare, store_closes
from rates.models import Close, Underlying
from rates.products.models import Price, Series
from rates.signals import announce_market_change
from rates.uploads import describe_closes
from tabular.columns import Column
from tabular.kinds.base import Kind
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.kinds.references import row_date
from tabular.problems import BadValue
from tabular.sides import QUANTITY_COLUMNS
from tabular.wording import Message, Percent

_NOT_SERIES = Message("Rows of assets, forwards and cash were skipped: an underlying's price is its close.")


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
        return (*SERIES_TERMS, columns.FUTURE_EXPIRY)

    def load(self, load: Load) -> None:
        instruments = Instruments(load, write=not load.preview)
        rows = resolved(load, self.columns, lambda values: values.update(series=instruments.series(values)))
        named = {row.values["series"].pk for row in rows}
        if named:
            load.count(Series, "unchanged", len(named - instruments.listed))
        if not (load.preview or load.problems):
            replace_twins()

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        return Series.visible_to(user).filter(owner=None).values_list(*SERIES_PATHS, "future__expiry").iterator()


class Prices(ModelKind):
    name = "prices"
    model = Price
    description = _(
        "Each series' closing price, in a table or in the Bourse's own download. "
        "Currency options are in Canadian cents per unit."
    )
    dated = in_bulk = daily = True
    fields = {"series": (), "date": (), "value": (), "volatility": ()}
    per_cent = ("volatility",)
    key = ("series", "date")
    column_of = {"series": "price", "value": "price"}

    @property
    def columns(self) -> Sequence[Column]:
        # A quantity is read only to tell a firm's positions from a list of prices.
        return (columns.DATE, *INSTRUMENT, columns.PRICE, columns.VOLATILITY, QUANTITY_COLUMNS[0])

    @property
    def written_columns(self) -> Sequence[Column]:
        return (columns.DATE, *SERIES_TERMS, columns.PRICE, columns.VOLATILITY)

    def load(self, load: Load) -> None:
        table = PortfolioTable(load.source, self.columns, load.conventions)
        load.date = load.date or (None if "date" in table.header.found else table.day)
        instruments = Instruments(load)
        may_close = "quantity" not in table.header.found and (not load.user or load.user.has_perm("rates.change_close"))
        closes: defaultdict[Underlying, dict[datetime.date, Decimal]] = defaultdict(dict)

        def resolve(values: dict[str, Any]) -> bool:
            if values["kind"] in (Held.ASSET, Held.FORWARD, Held.COMMITMENT, Held.CASH):
                load.note(_NOT_SERIES)
                return False
            day = row_date(load, values["date"])
            description = instruments.describe(values, day)
            if description.kind not in CONTRACTS and not (may_close and description.kind is Held.ASSET):
                load.note(_NOT_SERIES)
                return False
            if values["price"] is None:
                raise BadValue(Message("A value is required."), "price")
            if description.kind is Held.ASSET:
                _add_close(closes[instruments.underlying(values)], day, values["price"])
                return False
            series = instruments.series(values, day)
            assert description.price is not None
            values.update(series=series, value=(description.price / series.product.quote_scale))
            return True

        self.store(load, resolved(load, self.columns, resolve, table))
        for underlying, by_day in closes.items() if not load.problems else ():
            describe_closes(load, compare(underlying, by_day))
            if not load.preview:
                store_closes(underlying, by_day, Close.Source.TABLE, load.user, reason=load.reason)
        if not (load.preview or load.problems):
            replace_twins()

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


def _add_close(closes: dict[datetime.date, Decimal], day: datetime.date, price: Decimal) -> None:
    """Record an underlying's close, for which the Bourse's download has a row among the series."""
    try:
        Close(date=day, value=price.normalize()).clean_fields(exclude=["underlying"])
        Close(date=day).clean()
    except ValidationError as error:
        raise BadValue(Message("{text}", text=error.messages[0]), "price") from None
    if closes.setdefault(day, price) != price:
        raise BadValue(Message("An earlier row gives another close for that day."), "price")
