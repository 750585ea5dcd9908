"""A day's market, as the engine's instruments. Each is built once and shared by the accounts that hold it."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from margin.rules import instruments as engine
from rates.market import quotes_on
from rates.products.models import Price, Series


def fraction(per_cent: Decimal | None) -> Decimal | None:
    return None if per_cent is None else per_cent / 100


class Market:
    def __init__(self, day: date, rulebook: str) -> None:
        self.day = day
        self.quotes = quotes_on(day, rulebook)
        self._underlyings: dict[int, engine.Underlying] = {}
        self._contracts: dict[int, engine.Option] = {}

    def underlying(self, underlying_id: int) -> engine.Underlying:
        if underlying_id not in self._underlyings:
            quote = self.quotes[underlying_id]
            row = quote.underlying
            self._underlyings[underlying_id] = engine.Underlying(
                row.symbol,
                engine.AssetClass(row.asset_class),
                quote.price,
                fraction(quote.rate),
                currency=self.underlying(row.currency_id) if row.currency_id else None,
                group=quote.group,
                listed_future=quote.has_listed_future,
            )
        return self._underlyings[underlying_id]

    def load(self, series_ids: Iterable[int]) -> None:
        """Read many series at once, so that `contract` needs no query."""
        wanted = sorted(set(series_ids) - self._contracts.keys())
        prices = dict(Price.objects.filter(date=self.day, series__in=wanted).values_list("series", "value"))
        for series in Series.objects.filter(pk__in=wanted).select_related("product__underlying"):
            self._contracts[series.pk] = self._contract(series, prices.get(series.pk))

    def contract(self, series_id: int) -> engine.Option:
        if series_id not in self._contracts:
            self.load([series_id])
        return self._contracts[series_id]

    def _contract(self, series: Series, price: Decimal | None) -> engine.Option:
        product = series.product
        return engine.Option(
            self.underlying(product.underlying_id),
            engine.Right(series.kind),
            series.strike * product.quote_scale,
            series.expiry,
            Decimal(product.unit),
            None if price is None else price * product.quote_scale,
            clearing=engine.Clearing(product.clearing_house),
            style=engine.Style(product.style),
        )
