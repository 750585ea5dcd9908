"""A row's market value: it checks quantity × price × unit, and shows how the quantity or the price is meant."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from margin.portfolio.assumptions import Assumptions
from margin.portfolio.description import Description
from margin.portfolio.knowledge import Knowledge, MissingFact, Security
from margin.portfolio.naming import OPTIONS
from margin.portfolio.securities import DEBT
from margin.portfolio.words import HOME_CURRENCY, Hundredths, Kind
from margin.rules.instruments import AssetClass
from tabular.problems import BadValue, quoted
from tabular.wording import N_, Message

_CENT = Decimal("0.01")
# A broker may value a row at the bid, or at another hour's exchange rate, and may add a bond's accrued interest.
_TOLERANCE = Decimal("0.02")
_DEBT_TOLERANCE = Decimal("0.08")
_DEAREST_CURRENCY = 3  # in Canadian dollars, roughly
_FACE_VALUE = N_("The quantity is taken as face value, priced per 100: {names}.")
_IN_HUNDREDS = N_("A bond's or a bill's quantity is in $100 of face value, so 1,000 is $100,000: {names}.")


class InPence(Exception):
    """Raised when a row agrees with its market value only if its price is in pence."""


class Valuing:
    def __init__(self, knowledge: Knowledge, assumptions: Assumptions) -> None:
        self._knowledge, self._assumptions = knowledge, assumptions

    def amount_of_cash(self, description: Description, values: Mapping[str, Any]) -> Decimal | None:
        """Return the market value of a row of cash that has no quantity, if it is in the cash's own currency."""
        is_cash = description.kind is Kind.CASH or (
            description.kind is Kind.ASSET and description.asset_class is AssetClass.CURRENCY
        )
        if not is_cash or values["quantity"] or values["long"] or values["short"] or values["market_value"] is None:
            return None
        currency = description.underlying or HOME_CURRENCY
        if self._currency_of_value(description, values) not in (None, currency):
            raise BadValue(Message("Give the amount of {name} as the quantity.", name=currency), "quantity")
        value: Decimal = values["market_value"]
        return value

    def price_shown(self, description: Description, quantity: Decimal, values: Mapping[str, Any]) -> Decimal | None:
        """Return the shortest price that gives the row's value, if nothing else prices the row."""
        is_priceable = description.kind in (*OPTIONS, Kind.WARRANT) or (
            description.kind is Kind.ASSET and description.asset_class not in DEBT
        )
        if not (is_priceable and quantity) or description.asset_class is AssetClass.CURRENCY:
            return None
        currency = description.security.currency
        stated = self._currency_of_value(description, values) or HOME_CURRENCY
        if self._price(description) is not None or stated != currency or not (size := _size(description)):
            return None
        if description.kind is Kind.ASSET and self._given_price(description) is not None:
            return None
        units, value = abs(quantity) * size, abs(values["market_value"])
        prices = ((value / units).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) for places in range(2, 16))
        self._assumptions.note(N_("The price is taken from the market value: {names}."), description.name)
        shown: Decimal = next((price for price in prices if abs(price * units - value) < _CENT / 2), value / units)
        return shown

    def checked(self, description: Description, quantity: Decimal, values: Mapping[str, Any]) -> Decimal:
        """Return the quantity in the engine's units. Raises `BadValue` or `InPence`."""
        if description.kind is Kind.ASSET and description.asset_class in DEBT:
            quantity = self._of_a_bond(description, quantity, values)
        value, price, size = values["market_value"], self._price(description), _size(description)
        # Futures are settled every day, so some statements give them no value.
        if value is None or price is None or size is None or (description.kind is Kind.FUTURE and not value):
            return quantity
        if value < 0 < quantity * price:
            cause = Message("The value is negative and the quantity is not. If the row is short, sign its quantity.")
            raise BadValue(cause, "market_value")
        if description.kind is Kind.CASH and quantity < 0 < value:
            raise BadValue(Message("This does not agree with {name}.", name=quantity), "market_value")
        if not self._agrees(description, abs(quantity) * size, abs(price), values):
            in_pounds = description.security.currency == "GBP"
            if in_pounds and self._agrees(description, abs(quantity) * size, abs(price) / 100, values):
                raise InPence
            self._refuse(description, quantity * price * size, values)
        return quantity

    def _of_a_bond(self, description: Description, quantity: Decimal, values: Mapping[str, Any]) -> Decimal:
        name, is_face_value = description.underlying, description.values["face_value"]
        if is_face_value is None:
            is_face_value = self._knowledge.answer(name, "face_value")
        price = self._price(description) or self._given_price(description) or self._knowledge.spot(description.security)
        if is_face_value is None and values["market_value"] and quantity:
            # The two readings are a hundred times apart, so par is a good enough price to tell them.
            is_face_value = abs(values["market_value"]) * 10 < abs(quantity) * (price or 100)
        if is_face_value is None:
            if not (description.is_explicit or self._knowledge.counts_debt_in_hundreds(description.security)):
                cause = Message(
                    "Say whether the quantity of {name} is its face value, or give the row's market value.",
                    name=quoted(name),
                )
                raise MissingFact(cause, "face_value", name)
            self._assumptions.caution(_IN_HUNDREDS, name)
        if not is_face_value:
            return quantity
        self._assumptions.note(_FACE_VALUE, name)
        return quantity / 100

    def _price(self, description: Description) -> Decimal | None:
        """Return the row's own price of one unit, in the currency of the row."""
        if description.kind is Kind.CASH or (
            description.kind is Kind.ASSET and description.asset_class is AssetClass.CURRENCY
        ):
            return Decimal(1)
        if description.kind is Kind.ASSET and description.underlying_price is not None:
            return description.underlying_price
        return description.price

    def _given_price(self, description: Description) -> Decimal | None:
        return self._knowledge.facts(description.security).get("underlying_price")

    def _currency_of_value(self, description: Description, values: Mapping[str, Any]) -> str | None:
        stated = values["value_currency"] or description.values.get("value_currency")
        return stated.currency if isinstance(stated, Hundredths) else stated

    def _agrees(self, description: Description, units: Decimal, price: Decimal, values: Mapping[str, Any]) -> bool:
        value, product = abs(values["market_value"]), units * price
        # Half of the last digit of a price, which has two decimals at least, and as much for the value.
        last_digit = Decimal(1).scaleb(min(int(price.as_tuple().exponent), -2))
        rounding = (0 if price == 1 else units * last_digit / 2) + (1 if value == int(value) else _CENT)
        tolerance = _DEBT_TOLERANCE if description.asset_class in DEBT else _TOLERANCE
        factors = self._factors(description, values)
        for factor in factors:
            if abs(product * factor - value) <= rounding * max(factor, Decimal(1)):
                return True
        for factor in factors:
            if abs(product * factor - value) <= rounding * factor + tolerance * value:
                if factor == 1:
                    template = N_("Quantity × price differs a little from the market value, and is used: {names}.")
                    self._assumptions.caution(template, description.name)
                return True
        return False

    def _factors(self, description: Description, values: Mapping[str, Any]) -> list[Decimal]:
        """Return what the value may be for each unit of the row's currency, since some files convert it."""
        own, stated = _currency_of(description), self._currency_of_value(description, values)
        in_pence = [Decimal(100)] if own == "GBP" and description.values["in_hundredths"] else []
        if stated == own or (stated is None and own == HOME_CURRENCY):
            return [Decimal(1), *in_pence]
        rate, other = self._rate(description, own), self._rate(description, stated or HOME_CURRENCY)
        converted = [rate / other] if rate and other else []
        return converted if stated else [Decimal(1), *in_pence, *converted]

    def _rate(self, description: Description, currency: str) -> Decimal | None:
        if currency == HOME_CURRENCY:
            return Decimal(1)
        key = "underlying_price" if currency == description.underlying else "currency_price"
        stated = description.values[key] if currency == _currency_of(description) else None
        return stated or self._knowledge.spot(Security(currency, AssetClass.CURRENCY, HOME_CURRENCY))

    def _refuse(self, description: Description, product: Decimal, values: Mapping[str, Any]) -> None:
        value, own = values["market_value"], _currency_of(description)
        stated = self._currency_of_value(description, values)
        may_be_converted = stated != own and not (
            self._rate(description, own) and self._rate(description, stated or own)
        )
        if may_be_converted and abs(product) / 1000 < abs(value) < abs(product) * _DEAREST_CURRENCY:
            template = N_("With no exchange rate, the market value could not be checked: {names}.")
            self._assumptions.caution(template, description.name)
            return
        cause = Message(
            "Quantity × price × unit is {product}, not {value}. Correct the row or, if its contract is not of "
            "{unit} units, give the size in a column headed Unit.",
            product=product.quantize(_CENT, ROUND_HALF_UP),
            value=value,
            unit=description.unit or 1,
        )
        if description.kind not in (*OPTIONS, Kind.FUTURE):
            product = product.quantize(_CENT, ROUND_HALF_UP)
            cause = Message(
                "Quantity × price is {product}, not {value}. Correct the row.", product=product, value=value
            )
        raise BadValue(cause, "market_value")


def _currency_of(description: Description) -> str:
    if description.kind is Kind.ASSET and description.asset_class is AssetClass.CURRENCY:
        return description.underlying
    other = description.values["currency"] if description.kind is not Kind.CASH else None
    return other if other and other != description.underlying else HOME_CURRENCY


def _size(description: Description) -> Decimal | None:
    """Return how many times the price one of the row's quantity is worth. None if its value cannot be checked."""
    if description.kind in (*OPTIONS, Kind.FUTURE):
        return description.unit
    return Decimal(1) if description.kind in (Kind.ASSET, Kind.CASH, Kind.WARRANT) else None
