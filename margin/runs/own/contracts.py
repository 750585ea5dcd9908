"""A firm's own series, and what it says of the desk's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from accounts.own_market.quotes import Facts
from margin.rules import instruments as engine
from margin.runs.own.underlyings import OwnUnderlyings
from margin.runs.own.uses import OwnRecordUse
from rates.market import Quote
from rates.products.models import Price, Series

Contract = TypeVar("Contract", bound=engine.Option | engine.Future | engine.FutureOption | engine.Warrant)


class OwnContracts:
    def __init__(self, facts: Mapping[int, Facts], underlyings: OwnUnderlyings, desks: Mapping[int, Quote]) -> None:
        self._facts, self._underlyings, self._desks = facts, underlyings, desks
        self.uses: dict[int, OwnRecordUse] = {}

    def use(self, series: Series) -> OwnRecordUse:
        if series.pk not in self.uses:
            product = series.product
            under = [self._underlyings.use(pk) for pk in (product.underlying_id, product.against_id) if pk and pk > 0]
            facts = self._facts.get(series.pk, {})
            self.uses[series.pk] = OwnRecordUse(str(series), bool(series.owner_id), facts, rests_on=under)
        return self.uses[series.pk]

    def price(self, series: Series, desks: Price | None) -> Price | None:
        use = self.use(series)
        if desks is not None:
            use.compare(desks.value)
            return desks
        return Price(value=use.take("price"), volatility=use.take("volatility")) if "price" in use.facts else None

    def completed(self, series: Series, contract: Contract, future_id: int | None) -> Contract:
        """Return the contract with what the desk lacks filled in from the firm's own facts.

        `contract` comes with its price and the desk's terms. An option on futures has the desk's figures for its month.
        """
        use = self.use(series)
        # What the firm did not send stays as the desk has it.
        if not use.is_own and series.pk not in self._facts and future_id not in self._facts:
            use.rests_on += [self.uses[future_id]] if future_id and self.uses[future_id].is_own else []
            return contract
        if isinstance(contract, engine.Future):
            return self._future(series, contract, use)  # type: ignore[return-value]
        if isinstance(contract, engine.FutureOption):
            future = self._behind(series, contract, use, self.uses[future_id] if future_id else None)
            return replace(contract, future=future, margins=contract.margins or _margins(use))
        if isinstance(contract, engine.Warrant) and use.is_own and contract.margin_rate is None:
            rate = use.take("warrant_margin_rate")
            return replace(contract, margin_rate=None if rate is None else rate / 100)
        return contract

    def _future(self, series: Series, future: engine.Future, use: OwnRecordUse) -> engine.Future:
        underlying = self._underlying(series, future.underlying, use, has_margins=future.margins is not None)
        future = replace(future, underlying=underlying, margins=future.margins or _margins(use))
        if future.price is None and not use.is_doubted and future.against is None and underlying.price is not None:
            use.taken.add("price")
            future = replace(future, price=underlying.price)
        if not future.tracking and (rate := use.take("tracking_rate")) is not None:
            future = replace(future, tracking=(engine.Tracking(rate / 100),))
        return future

    def _behind(
        self, series: Series, option: engine.FutureOption, use: OwnRecordUse, month: OwnRecordUse | None
    ) -> engine.Future:
        future = option.future
        if month and month.is_own:
            use.rests_on.append(month)
        has_margins = option.margins is not None or future.margins is not None
        future = replace(future, underlying=self._underlying(series, future.underlying, use, has_margins=has_margins))
        if future.price is not None:
            use.compare(future.price, "underlying_price")
            return future
        if month and month.is_doubted:
            return future
        price = use.take("underlying_price")
        # As in a portfolio file, the firm's price for the underlying stands for that of the futures.
        if price is None and "price" in self._underlyings.use(series.product.underlying_id).taken:
            price = future.underlying.price
        if price is None and month and "price" in month.taken:
            price = month.facts.get("price")
            use.rests_on.append(month)
        return replace(future, price=price)

    def _underlying(
        self, series: Series, underlying: engine.Underlying, use: OwnRecordUse, *, has_margins: bool
    ) -> engine.Underlying:
        """Return the underlying of futures, with the firm's price and rate for it where the desk has none.

        A currency is returned unchanged.
        """
        if underlying.asset_class is engine.AssetClass.CURRENCY:
            return underlying
        desks = self._desks.get(series.product.underlying_id)
        if desks is None or (desks.price is None and desks.doubt is None):
            underlying = replace(underlying, price=use.take("underlying_price", underlying.price))
        # The usual rates of shares and bonds are not those of futures, so only a published rate is the desk's.
        if desks is None or (desks.rate is None and not has_margins):
            if (rate := use.take("margin_rate")) is not None:
                return replace(underlying, margin_rate=rate / 100)
            said = self._underlyings.use(series.product.underlying_id).facts
            if underlying.margin_rate is None and "margin_rate" in said:
                use.taken.add("margin_rate")
                return replace(underlying, margin_rate=said["margin_rate"] / 100)
        return underlying


def _margins(use: OwnRecordUse) -> engine.ExchangeMargins | None:
    if "exchange_margin" not in use.facts:
        return None
    return engine.ExchangeMargins(*map(use.take, ("exchange_margin", "hedger_margin", "spread_margin")))
