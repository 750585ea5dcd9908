"""A day's market with what the user typed, and the instruments that the legs name in it."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from margin.limits.subjects import MOST_CONTRACTS
from margin.rules import instruments as engine
from margin.rules.account import Position
from margin.runs.market import Market, fraction
from margin.whatif.scenario import Leg, Scenario, TypedUnderlying
from rates.market import Quote
from rates.models import AssetClass, Underlying
from rates.models.ownership import DESKS_FIRST
from rates.products import plausibility
from rates.products.futures import futures_behind
from rates.products.models import Price, Product, Series, Settlement, Style
from tabular.notation import Notation
from tabular.problems import BadValue
from tabular.symbols import OptionSymbol, Symbol
from tabular.web.formats import worded

# The classes that need no more than a price and a rate.
TYPED_CLASSES = (AssetClass.EQUITY, AssetClass.INDEX, AssetClass.INDEX_UNIT, AssetClass.CURRENCY)


class Trade(NamedTuple):
    position: Position
    symbol: str  # as the desk writes it
    quoted: Decimal | None  # the day's price of a series, as it is quoted


def read_symbol(text: str) -> OptionSymbol | str:
    try:
        return Symbol().read(text.strip(), Notation(), "symbol")
    except BadValue as error:
        raise ValidationError(worded(error.cause)) from None


class TypedMarket(Market):
    """A day's market with what the user typed. Rows that are not on record get negative ids, and are never saved."""

    def __init__(self, scenario: Scenario, rulebook: str) -> None:
        asker = scenario.account or scenario.user
        firm = asker.participant_id if asker else None
        super().__init__(scenario.day, rulebook, firm)
        self.known_series = (Series.usable_by(scenario.user) & Series.known_to(firm)).order_by(DESKS_FIRST)
        self._products = Product.known_to(firm).order_by(DESKS_FIRST, "symbol")
        self._may_invent = scenario.account is None
        self._typed = {each.symbol.upper(): each for each in scenario.underlyings}
        self._rows = {symbol.upper(): self.quotes[pk].underlying for symbol, pk in self.ids.items()}
        self._spare_ids = count(-1, -1)

    def trades(self, legs: Sequence[Leg]) -> list[Trade]:
        """Turn legs into trades. Raises a `ValidationError` that names each faulty leg by its place."""
        faults, subjects, prices = {}, [], dict[str, Decimal]()
        for place, leg in enumerate(legs):
            try:
                subjects.append(subject := self.subject(leg.symbol))
                self._check(leg, subject)
                if leg.price is not None and prices.setdefault(str(subject), leg.price) != leg.price:
                    raise ValidationError(_("Another leg gives this series another price."))
            except ValidationError as error:
                faults[f"legs.{place}"] = error.messages
        if faults:
            raise ValidationError(faults)
        # Futures come first, since the options on them take their price.
        every = {str(each): each for each in subjects if isinstance(each, Series)}
        ordered = sorted(every.values(), key=lambda series: series.is_option)
        quoted = {str(series): self._price(series, prices.get(str(series))) for series in ordered}
        return [
            Trade(Position(self.contract(every[str(subject)].pk), leg.quantity), str(subject), quoted[str(subject)])
            if isinstance(subject, Series)
            else Trade(Position(engine.Holding(self.underlying(subject.pk)), leg.quantity), subject.symbol, None)
            for leg, subject in zip(legs, subjects, strict=True)
        ]

    def subject(self, text: str) -> Series | Underlying:
        symbol = read_symbol(text)
        if isinstance(symbol, str):
            if symbol not in self._rows and self._products.filter(symbol__iexact=symbol).exists():
                raise ValidationError(_("This is a product. Name one of its series, such as USX 051216C120.00."))
            return self._underlying_row(symbol)
        if symbol.expiry < self.day:
            raise ValidationError(_("This series has expired."))
        terms = {"kind": symbol.kind, "expiry": symbol.expiry, "strike": symbol.strike}
        if listed := self.known_series.filter(product__symbol__iexact=symbol.root, **terms).first():
            return listed
        product = self._product(symbol)
        if not self._may_invent:
            raise ValidationError(_("No series has this symbol."))
        series = Series(next(self._spare_ids), product=product, **terms)
        series.check_terms()
        return series

    def _product(self, symbol: OptionSymbol) -> Product:
        """Return the product that a symbol's root names.

        A root that is no product's means its underlying's usual one.
        """
        products = self._products.select_related("underlying")
        if product := products.filter(symbol__iexact=symbol.root).first():
            return product
        if not self._may_invent or symbol.kind not in (Series.Kind.CALL, Series.Kind.PUT):
            raise ValidationError(_("No series has this symbol."))
        row = self._underlying_row(symbol.root)
        if listed := list(products.filter(underlying=row.pk, kind=Product.Kind.OPTION)[:3]):
            names = ", ".join(map(str, listed))
            raise ValidationError(_("Options on this underlying are written %(symbols)s.") % {"symbols": names})
        if row.asset_class not in TYPED_CLASSES:
            raise ValidationError(_("No series has this symbol."))
        unit = engine.DEFAULT_UNITS[engine.AssetClass(row.asset_class)]
        in_cash = row.asset_class in (AssetClass.CURRENCY, AssetClass.INDEX)
        style, settlement = (Style.EUROPEAN, Settlement.CASH) if in_cash else (Style.AMERICAN, Settlement.DELIVERY)
        return Product(
            next(self._spare_ids), symbol=row.symbol, underlying=row, unit=int(unit), style=style, settlement=settlement
        )

    def _underlying_row(self, symbol: str) -> Underlying:
        if symbol not in self._rows:
            if not self._may_invent:
                raise ValidationError(_("No series or underlying has this symbol."))
            typed = self._typed.get(symbol, TypedUnderlying(symbol))
            asset_class = engine.AssetClass(typed.asset_class or AssetClass.EQUITY)
            row = self._rows[symbol] = Underlying(next(self._spare_ids), symbol=symbol, asset_class=asset_class)
            self._underlyings[row.pk] = engine.Underlying(symbol, asset_class, typed.price, fraction(typed.margin_rate))
        return self._rows[symbol]

    def _underlying(self, quote: Quote) -> engine.Underlying:
        underlying = super()._underlying(quote)
        typed = self._typed.get(underlying.symbol.upper(), TypedUnderlying(underlying.symbol))
        changes = {"price": typed.price, "margin_rate": fraction(typed.margin_rate)}
        return replace(underlying, **{name: value for name, value in changes.items() if value is not None})  # type: ignore[arg-type]

    def _check(self, leg: Leg, subject: Series | Underlying) -> None:
        if isinstance(subject, Underlying):
            if subject.asset_class == AssetClass.INTEREST_RATE:
                raise ValidationError(_("An interest rate has only futures, and options on them."))
            if leg.price is not None:
                raise ValidationError(_("Give the price of an underlying with the underlyings, and not on a leg."))
            return
        if leg.quantity % 1 or abs(leg.quantity) > MOST_CONTRACTS:
            raise ValidationError(_("Enter a whole number of contracts, up to a billion."))
        spot = self.underlying(subject.product.underlying_id).price
        if subject.pk < 0 and (fault := plausibility.strike_fault(subject, spot)):
            raise ValidationError(fault)
        if leg.price is not None and (fault := plausibility.price_fault(subject, leg.price, spot)):
            raise ValidationError(fault)

    def _price(self, series: Series, typed: Decimal | None) -> Decimal | None:
        """Builds the series' contract, and gives the day's own price for it."""
        desks = Price.objects.filter(series=series.pk, date=self.day).first()
        quoted = self._price_of(series, desks)
        futures = futures_behind([series], self.participant_id)
        self.load(futures.values())
        price = quoted if typed is None else Price(value=typed)
        self._add(series, price, futures.get(series.pk), is_own=typed is None and quoted is not desks)
        return quoted.value if quoted else None
