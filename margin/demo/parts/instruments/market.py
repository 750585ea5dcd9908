"""The demo's shares, index, bonds and contracts. Every price here is simulated."""

import math
import random
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import accumulate
from typing import Any

from margin.contracts.specification import bourse_options, specifications
from margin.demo.desk import Demo
from margin.rules.pricing.formulas import Terms, option_value
from rates.calendar.service import desk_calendar
from rates.history.loading import store_closes
from rates.history.rebuild import update_rates
from rates.models import AssetClass, Close, TrackingPair, Underlying
from rates.products.models import ClearingHouse, ExchangeMargin, Price, Product, Series
from rates.securities.models import Bond, IndexMember, IndexUnit, ReducedMargin, ShareTerms, TakeOverBid
from rates.volatility.interval import CLOSES_NEEDED

INDEX, UNITS, FUTURES = "LRN20", "LRU", "LRF"
_RIVERS = (
    "Abitibi Batiscan Chaudière Dumoine Eastmain Franquelin Gatineau Harricana Innuksuac Jupiter "
    "Kipawa Lièvre Manicouagan Nottaway Outardes Péribonka Romaine Saguenay Témiscouata Yamaska"
)
# The Z keeps them apart from the tickers of real companies.
MEMBERS = {f"Z{name[:3].upper()}".replace("È", "E").replace("É", "E"): name for name in _RIVERS.split()}
SHARES_IN_THE_INDEX = 20_000_000
_INTEREST_RATE = 0.03


def add_securities(demo: Demo) -> None:
    chance = random.Random(9001)
    _add_index(demo, chance)
    for symbol, asset_class, english, french, first, daily, fields in (
        ("ZMIN", AssetClass.EQUITY, "Ungava Mining", "Mines Ungava", 1.62, 0.02, {}),
        ("ZTGT", AssetClass.EQUITY, "Anticosti Foods", "Aliments Anticosti", 24.6, 0.001, {}),
        ("ZUSA", AssetClass.EQUITY, "Champlain Inc.", "Champlain inc.", 52, 0.012, {"currency": _named("USD")}),
        ("CAN9Y", AssetClass.BOND, "Canada bond", "Obligation du Canada", 102.4, 0.002, {}),
        ("TB6M", AssetClass.TREASURY_BILL, "Treasury bill", "Bon du Trésor", 98.6, 0.0001, {}),
        ("RATE3M", AssetClass.INTEREST_RATE, "Three-month rate", "Taux à trois mois", 96.9, 0.0002, {}),
        ("PROV8Y", AssetClass.BOND, "Provincial bond", "Obligation provinciale", 99.1, 0, {}),
    ):
        security = _security(symbol, asset_class, english, french, **fields)
        _add_closes(security, demo.days, _walk(first, [chance.gauss(0, daily) for _ in demo.days]))
    for symbol, days in (("CAN9Y", 9 * 365), ("TB6M", 182)):
        Bond.objects.create(underlying=_named(symbol), maturity=demo.today + timedelta(days), is_canada=True)
    Bond.objects.create(underlying=_named("PROV8Y"), maturity=demo.today + timedelta(8 * 365), issuer_type="province")
    fund = _security("ZMMF", AssetClass.EQUITY, "Money market fund", "Fonds du marché monétaire")
    _add_closes(fund, demo.days, _walk(10, [0.0 for _ in demo.days]))
    ShareTerms.objects.create(underlying=fund, effective_from=demo.days[0], eligibility="money_market_fund")
    TakeOverBid.objects.create(underlying=_named("ZTGT"), effective_from=demo.days[5], price=25, sought=100)


def _add_index(demo: Demo, chance: random.Random) -> None:
    """Add an index with its units and futures, and a history long enough for floating and tracking-error rates."""
    calendar = desk_calendar()
    days = list(calendar.days(calendar.add(demo.days[0], -CLOSES_NEEDED - 2), demo.today))
    common = [chance.gauss(0, 0.009) for _ in days]
    paths = [_walk(chance.uniform(18, 70), [move + chance.gauss(0, 0.008) for move in common]) for _ in MEMBERS]
    levels = [sum(prices) for prices in zip(*paths, strict=True)]

    index = _security(INDEX, AssetClass.INDEX, "Laurentian 20 Index", "Indice Laurentien 20")
    units = _security(UNITS, AssetClass.INDEX_UNIT, "Laurentian 20 units", "Parts Laurentien 20")
    futures = _security(FUTURES, AssetClass.FUTURE, "Laurentian 20 futures", "Contrats à terme Laurentien 20")
    IndexUnit.objects.create(underlying=units, effective_from=days[0], index=index, units_per_index=10)
    pairs = ((index, units), (index, futures), (units, futures))
    TrackingPair.objects.bulk_create(TrackingPair(first=first, second=second) for first, second in pairs)
    for security, scale, noise in ((index, 1, 0), (units, 0.1, 0.0008), (futures, 1.003, 0.0012)):
        closes = (_cents(level * scale * (1 + chance.gauss(0, noise))) for level in levels)
        store_closes(security, dict(zip(days, closes, strict=True)), Close.Source.ENTERED)
    for security in (index, units, futures):
        update_rates(security.pk)

    shares = [_security(symbol, AssetClass.EQUITY, f"{name} Ltd.", f"{name} ltée") for symbol, name in MEMBERS.items()]
    recent = len(days) - days.index(demo.days[0])
    for share, path in zip(shares, paths, strict=True):
        _add_closes(share, days[-recent:], path[-recent:])
    ReducedMargin.objects.bulk_create(ReducedMargin(underlying=each, effective_from=days[0]) for each in shares[:14])
    IndexMember.objects.bulk_create(
        IndexMember(index=index, date=demo.days[0], member=each, shares=SHARES_IN_THE_INDEX) for each in shares
    )


class Contracts:
    """Lists products and series, with a price on each day."""

    def __init__(self, demo: Demo) -> None:
        self.days, self.expiries = demo.days, demo.options.expiries
        kind = Product.Kind
        for symbol, underlying, unit, fields in (
            ("ZABI", "ZABI", 100, {}),
            ("ZTGT", "ZTGT", 100, {}),
            ("ZABI.OTC", "ZABI", 100, {"clearing_house": ClearingHouse.OVER_THE_COUNTER}),
            ("ZSAG.SP", "ZSAG", 100, {"is_sponsored": True, "style": "european", "settlement": "cash"}),
            ("ZABI.WT", "ZABI", 1, {"kind": kind.WARRANT}),
            ("ZUSA", "ZUSA", 100, {"clearing_house": ClearingHouse.OCC}),
            ("LRO", INDEX, 100, {}),
            (UNITS, UNITS, 100, {}),
            ("OB9", "CAN9Y", 250, {}),
        ):
            self._product(symbol, underlying, unit, **fields)
        for symbol, underlying, unit, speculator, hedger, spread in (
            (FUTURES, INDEX, 200, 9500, 8600, 600),
            ("CB9", "CAN9Y", 1000, 2600, 2400, 300),
            ("R3F", "RATE3M", 2500, 700, 650, 250),
        ):
            product = self._product(symbol, underlying, unit, kind=kind.FUTURE)
            ExchangeMargin.objects.create(
                product=product, effective_from=self.days[0], speculator=speculator, hedger=hedger, spread=spread
            )
        options = self._product("R3O", "RATE3M", 2500, kind=kind.FUTURE_OPTION, futures=product)
        ExchangeMargin.objects.create(product=options, effective_from=self.days[0], speculator=500, spread=200)
        self.specifications = {each.product: each for each in specifications(demo.today, bourse_options())}

    def future(self, symbol: str, month: int) -> Series:
        product = Product.objects.get(symbol=symbol)
        series, is_new = Series.objects.get_or_create(product=product, kind="future", expiry=self.expiries[month])
        if is_new:
            self._price(series, self.closes(FUTURES if symbol == FUTURES else product.underlying.symbol))
        return series

    def option(self, symbol: str, kind: str, moneyness: float = 1, month: int = 2, volatility: float = 0.2) -> Series:
        """List and price an option struck at `moneyness` times the first day's close. `kind` may also be "warrant"."""
        product = Product.objects.get(symbol=symbol)
        closes = self.closes(product.underlying.symbol)
        strike, expiry = round(closes[0] * moneyness), self.expiries[month]
        if listed := self.specifications.get(product):
            expiry = listed.calendar.expiry(listed.terms.expiry_rule, expiry).day
        series, is_new = Series.objects.get_or_create(product=product, kind=kind, expiry=expiry, strike=Decimal(strike))
        if is_new:
            years = [(expiry - day).days / 365 for day in self.days]
            terms = Terms(kind != "put", strike, years, False, _INTEREST_RATE, _INTEREST_RATE)
            self._price(series, list(option_value(terms, closes, volatility)))
        return series

    def closes(self, symbol: str) -> list[float]:
        rows = Close.objects.filter(underlying__symbol=symbol, date__in=self.days).order_by("date")
        return [float(value) for value in rows.values_list("value", flat=True)]

    def _product(self, symbol: str, underlying: str, unit: int, **fields: Any) -> Product:
        return Product.objects.create(symbol=symbol, underlying=_named(underlying), unit=unit, **fields)

    def _price(self, series: Series, prices: Sequence[float]) -> None:
        Price.objects.bulk_create(
            Price(series=series, date=day, value=self._on_its_tick(series.product, _cents(price)))
            for day, price in zip(self.days, prices, strict=True)
        )

    def _on_its_tick(self, product: Product, price: Decimal) -> Decimal:
        listed = self.specifications.get(product)
        if listed is None:
            return price
        tick = listed.terms.tick_at(price)
        return math.ceil(price / tick) * tick


def _named(symbol: str) -> Underlying:
    return Underlying.objects.get(symbol=symbol)


def _security(symbol: str, asset_class: str, english: str, french: str, **fields: Any) -> Underlying:
    names = {"name_en": f"{english} (fictitious)", "name_fr": f"{french} (titre fictif)"}
    return Underlying.objects.bulk_create([Underlying(symbol=symbol, asset_class=asset_class, **names, **fields)])[0]


def _walk(first: float, moves: Sequence[float]) -> list[float]:
    return list(accumulate(moves[1:], lambda price, move: price * (1 + move), initial=first))


def _add_closes(security: Underlying, days: Sequence[date], prices: Sequence[float]) -> None:
    Close.objects.bulk_create(
        Close(underlying=security, date=day, value=_cents(price)) for day, price in zip(days, prices, strict=True)
    )


def _cents(price: float) -> Decimal:
    return Decimal(f"{max(price, 0.01):.2f}")
