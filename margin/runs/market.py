"""A day's market, as the engine's instruments. Each is built once and shared by the accounts that hold it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias

from accounts.own_market.quotes import facts_on
from margin.rules import instruments as engine
from margin.rules.debt.terms import DebtTerms
from margin.rules.gaps import name_of, no_price, no_rate
from margin.rules.shares import share_terms
from margin.runs.own.contracts import OwnContracts
from margin.runs.own.underlyings import OwnUnderlyings
from margin.runs.own.uses import OwnRecordUse
from rates.market import Quote, quotes_on
from rates.models import AssetClass, Underlying
from rates.products import plausibility
from rates.products.futures import MarginTable, futures_behind
from rates.products.models import Price, Product, Series, Settlement
from rates.securities.models import Bond, IndexUnit, ReducedMargin, ShareTerms, TakeOverBid
from tabular.wording import Message

Contract: TypeAlias = engine.Option | engine.Future | engine.FutureOption | engine.Warrant

_TERMS = ("product__underlying", "product__futures")
_DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)


def fraction(per_cent: Decimal | None) -> Decimal | None:
    return None if per_cent is None else per_cent / 100


class Market:
    """One day's prices, rates and contracts: the desk's, with a participant's own if one is given."""

    def __init__(self, day: date, rulebook: str, participant_id: int | None = None) -> None:
        self.day = day
        self._desk_quotes = quotes_on(day, rulebook)
        self._desk_ids = {quote.underlying.symbol: pk for pk, quote in self._desk_quotes.items()}
        self._desk_bonds = {bond.underlying_id: bond for bond in Bond.objects.all()}
        self._reduced, self._bids, self._units = ReducedMargin.on(day), TakeOverBid.on(day), IndexUnit.on(day)
        self._share_terms = {pk: row.facts for pk, row in ShareTerms.on(day).items()}
        self._markets = {participant_id: self}
        self._start(participant_id)

    def of(self, participant_id: int) -> "Market":
        """Return the market as one firm sees it. Firms with no records of their own share the desk's."""
        if participant_id not in self._markets:
            market = copy(self)
            market._start(participant_id)
            self._markets[participant_id] = market if market.has_own else self._markets.get(None, market)
        return self._markets[participant_id]

    def _start(self, participant_id: int | None) -> None:
        self.participant_id = participant_id
        of_underlyings, of_series = facts_on(participant_id, self.day) if participant_id else ({}, {})
        rows = list(Underlying.everyones.filter(owner=participant_id).order_by("pk")) if participant_id else []
        self.has_own = participant_id is not None and bool(
            rows or of_underlyings or of_series or Series.everyones.filter(owner=participant_id).exists()
        )
        self._own_underlyings = OwnUnderlyings(rows, of_underlyings, self._desk_quotes, self._desk_bonds)
        self._own_contracts = OwnContracts(of_series, self._own_underlyings, self._desk_quotes)
        self.quotes, self.bonds = self._own_underlyings.quotes, self._own_underlyings.bonds
        # A firm's own underlying may share its symbol with another. The desk's comes first, then the oldest.
        self.ids = {row.symbol: row.pk for row in reversed(rows)} | self._desk_ids
        vars(self).pop("causes", None)
        self._underlyings: dict[int, engine.Underlying] = {}
        self._contracts: dict[int, Contract] = {}
        # Each futures month without the firm's own price, for the options on it.
        self._months: dict[int, engine.Future] = {}
        self.underlying_ids: dict[int, int] = {}  # by the id of each series that has been read
        self.roots: dict[int, str] = {}  # each series' product symbol, by the series' id
        # By the id of a series whose price is not used: the gap that the engine would report, and its cause.
        self.withheld: dict[int, tuple[Message, Message]] = {}

    def uses(self, underlyings: Iterable[int], series: Iterable[int]) -> list[OwnRecordUse]:
        """Return the firm's own records and facts that went into these underlyings and series, already read."""
        of_series = self._own_contracts.uses
        return [*map(self._own_underlyings.use, underlyings), *(of_series[pk] for pk in series)]

    def priced_by_the_firm(self) -> set[int]:
        """Return the ids of the underlyings whose price that day is the firm's, since the desk has none."""
        priced = (pk for pk, quote in self.quotes.items() if quote.price is not None) if self.has_own else ()
        return {pk for pk in priced if pk not in self._desk_quotes or self._desk_quotes[pk].price is None}

    def underlying(self, underlying_id: int) -> engine.Underlying:
        if underlying_id not in self._underlyings:
            self._underlyings[underlying_id] = self._underlying(self.quotes[underlying_id])
        return self._underlyings[underlying_id]

    def _underlying(self, quote: Quote) -> engine.Underlying:
        row = quote.underlying
        bid, bond = self._bids.get(row.pk), self.bonds.get(row.pk)
        # Units of what has ceased to be an index are reclassified as shares.
        units = self._units.get(row.pk) if row.asset_class == AssetClass.INDEX_UNIT else None
        index = self.quotes[units.index_id].underlying if units else None
        # Given a maturity and neither an issuer nor a rate, the engine takes a bond for a Canada, with a note. That
        # is right only for a firm's own terms, which have no key and mean what they do in a portfolio file.
        is_unrated = bool(bond and bond.pk and not bond.issuer_type and quote.rate is None)
        built = engine.Underlying(
            row.symbol,
            engine.AssetClass(row.asset_class),
            quote.price,
            fraction(quote.rate),
            currency=self.underlying(row.currency_id) if row.currency_id else None,
            group=quote.group,
            listed_future=quote.has_listed_future,
            reduced_margin=row.pk in self._reduced,
            **share_terms(self._share_terms.get(row.pk, {})),
            bid=engine.TakeOverBid(bid.price, bid.sought / 100) if bid else None,
            sector=row.is_sector or bool(index and index.is_sector),
            index=index.symbol if index else "",
            units_per_index=units.units_per_index if units else Decimal(1),
            tracking=_tracking({other: rate for other, rate in quote.tracking.items() if other in self._desk_ids}),
            maturity=bond.maturity if bond and not is_unrated else None,
            debt=DebtTerms.of(bond.terms if bond else {}),
        )
        return self._own_underlyings.completed(row, built) if self.has_own else built

    @cached_property
    def causes(self) -> dict[str, dict[Message, Message]]:
        """Return, by symbol, each gap that the engine would report and the reason for it that the desk knows."""
        causes: dict[str, dict[Message, Message]] = defaultdict(dict)
        for quote in self.quotes.values():
            symbol = quote.underlying.symbol
            if quote.doubt:
                causes[symbol][no_price(symbol).cause] = quote.doubt
            if quote.rate is None and (cause := quote.in_force.cause or self._why_no_fixed_rate(quote)):
                causes[symbol][no_rate(symbol).cause] = cause
        return dict(causes)

    @cached_property
    def notes(self) -> dict[str, Message]:
        """Return, by symbol, what a result must say of a price that is not the day's own."""
        return {quote.underlying.symbol: quote.note for quote in self._desk_quotes.values() if quote.note}

    def _why_no_fixed_rate(self, quote: Quote) -> Message | None:
        if quote.underlying.asset_class == AssetClass.INTEREST_RATE:
            return Message("Its futures need a row in the exchange's table, and a price.")
        if quote.underlying.asset_class not in _DEBT:
            return None
        if (bond := self.bonds.get(quote.underlying.pk)) is None or bond.maturity is None:
            return Message("Its maturity and its issuer are not on record.")
        if not bond.issuer_type:
            return Message("Its type of issuer is not on record, and no rate is published.")
        return Message("The rules give no rate for its terms, so its rate must be published.")

    def load(self, series_ids: Iterable[int]) -> None:
        """Read many series at once, so that `contract` needs no query."""
        if not (wanted := sorted(set(series_ids) - self._contracts.keys())):
            return
        rows = list(Series.known_to(self.participant_id).filter(pk__in=wanted).select_related(*_TERMS))
        futures = futures_behind(rows, self.participant_id)
        self.load(futures.values())
        prices = {price.series_id: price for price in Price.objects.filter(date=self.day, series__in=wanted).order_by()}
        for series in rows:
            if series.pk not in self._contracts:
                desks = prices.get(series.pk)
                price = self._price_of(series, desks)
                doubt = self._doubt(series, price)
                contract = self._add(series, price, futures.get(series.pk), is_own=price is not desks, doubt=doubt)
                if doubt:
                    self.withheld[series.pk] = no_price(name_of(contract)).cause, doubt

    def _price_of(self, series: Series, desks: Price | None) -> Price | None:
        return self._own_contracts.price(series, desks) if self.has_own else desks

    def _add(
        self, series: Series, price: Price | None, future_id: int | None, *, is_own: bool, doubt: Message | None = None
    ) -> Contract:
        """Build a series' contract, remember it and return it. `is_own` says that the price is the firm's."""
        contract = self._contract(series, None if doubt else price, future_id)
        if isinstance(contract, engine.Future):
            self._months[series.pk] = replace(contract, price=None) if is_own else contract
        if self.has_own:
            self._own_contracts.use(series).is_doubted = doubt is not None
            contract = self._own_contracts.completed(series, contract, future_id)
        self._contracts[series.pk], self.underlying_ids[series.pk] = contract, series.product.underlying_id
        # What follows a slash only tells a firm's own products of one root apart.
        self.roots[series.pk] = series.product.symbol.partition("/")[0]
        return contract

    def _doubt(self, series: Series, price: Price | None) -> Message | None:
        """Return why a series' strike or price cannot be right at the day's close, or None.

        The check at entry is repeated here, since the underlying may have had no close then.
        """
        spot = self.quotes[series.product.underlying_id].price
        if plausibility.strike_fault(series, spot):
            return Message(
                "The strike of {series} cannot be right at the day's close. Check its unit.", series=str(series)
            )
        # Futures can fall below zero, which is no mistake of unit.
        if price and price.value > 0 and plausibility.price_fault(series, price.value, spot):
            return Message(
                "The price of {series} cannot be right at the day's close. Check its unit.", series=str(series)
            )
        return None

    def contract(self, series_id: int) -> Contract:
        if series_id not in self._contracts:
            self.load([series_id])
        return self._contracts[series_id]

    def _contract(self, series: Series, quoted: Price | None, future_id: int | None) -> Contract:
        product = series.product
        underlying, unit = self.underlying(product.underlying_id), Decimal(product.unit)
        price = quoted.value * product.quote_scale if quoted else None
        if product.kind == Product.Kind.FUTURE:
            tracking = _tracking(self._futures_tracking.get(product.symbol, {}))
            return engine.Future(
                underlying,
                series.expiry,
                unit,
                price,
                margins=self._row(series),
                tracking=tracking,
                exchange=engine.Exchange(product.futures_exchange),
                against=self.underlying(product.against_id) if product.against_id else None,
            )
        strike = series.strike_in_dollars
        if product.kind == Product.Kind.WARRANT:
            return engine.Warrant(underlying, strike, series.expiry, unit, price, margin_rate=self._own_rate(product))
        right, volatility = engine.Right(series.kind), fraction(quoted.volatility) if quoted else None
        if product.kind == Product.Kind.FUTURE_OPTION:
            # A month that is not on record has no price, which the engine reports if it needs one.
            exchange = engine.Exchange((product.futures or product).futures_exchange)
            unlisted = engine.Future(underlying, series.expiry, unit, None, exchange=exchange)
            future = self._months[future_id] if future_id else unlisted
            return engine.FutureOption(
                future, right, strike, series.expiry, price, margins=self._row(series), volatility=volatility
            )
        return engine.Option(
            underlying,
            right,
            strike,
            series.expiry,
            unit,
            price,
            clearing=engine.Clearing(product.clearing_house),
            style=engine.Style(product.style) if product.style else None,
            sponsored=product.is_sponsored,
            cash_settled=product.settlement == Settlement.CASH,
            volatility=volatility,
        )

    def _own_rate(self, warrants: Product) -> Decimal | None:
        """Return the published margin rate of warrants, kept on a share that bears their product's symbol."""
        listing = self._desk_quotes.get(self._desk_ids.get(warrants.symbol, 0))
        if listing is None or listing.underlying.pk == warrants.underlying_id:
            return None
        return fraction(listing.rate) if listing.underlying.asset_class == AssetClass.EQUITY else None

    def _row(self, series: Series) -> engine.ExchangeMargins | None:
        row = self._table.row_for(series)
        return engine.ExchangeMargins(row.speculator, row.hedger, row.spread) if row else None

    @cached_property
    def _table(self) -> MarginTable:
        return MarginTable(self.day)

    @cached_property
    def _futures_tracking(self) -> dict[str, dict[str, Decimal]]:
        """Return the tracking-error rates against futures, kept on a price series with the product's symbol."""
        rates: dict[str, dict[str, Decimal]] = defaultdict(dict)
        for quote in self._desk_quotes.values():
            for other, rate in quote.tracking.items():
                if other not in self._desk_ids:
                    rates[other][quote.underlying.symbol] = rate
        return rates


def _tracking(rates: Mapping[str, Decimal]) -> tuple[engine.Tracking, ...]:
    return tuple(engine.Tracking(rate / 100, against) for against, rate in sorted(rates.items()))
