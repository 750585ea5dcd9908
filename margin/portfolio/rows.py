"""The first reading of a portfolio file: each row on its own, with no price required. `limits` stops here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any, NamedTuple

from margin.portfolio.columns import INSTRUMENT_COLUMNS, UNDERLYING_COLUMNS, Kind
from margin.rules.account import Cover
from margin.rules.instruments import DEFAULT_UNITS, AssetClass
from rates.groups.currencies import GROUPS
from tabular.problems import BadValue
from tabular.reader import Table
from tabular.sides import signed_quantity
from tabular.symbols import OptionSymbol
from tabular.wording import Message

HOME_CURRENCY = "CAD"
OPTIONS = frozenset({Kind.CALL, Kind.PUT, Kind.FUTURE_CALL, Kind.FUTURE_PUT})
FUTURES = frozenset({Kind.FUTURE, Kind.FUTURE_CALL, Kind.FUTURE_PUT})
CONTRACTS = OPTIONS | {Kind.FUTURE, Kind.WARRANT}
NOT_POSITIONS = frozenset({Kind.MEMBER, Kind.SPECIAL})
_PRODUCTS = {"USX": "USD", "EUX": "EUR"}
_CLASSES_OF = {
    Kind.FORWARD: (AssetClass.CURRENCY,),
    Kind.WARRANT: (AssetClass.EQUITY,),
    Kind.COMMITMENT: (AssetClass.INDEX_UNIT,),
    Kind.MEMBER: (AssetClass.EQUITY,),
}
_DESCRIBING = [column.key for column in (*INSTRUMENT_COLUMNS, *UNDERLYING_COLUMNS)]


@dataclass(frozen=True, slots=True, eq=False)
class Description:
    """What a row holds. Rows that say the same share one. Strikes and prices are in dollars, never cents."""

    kind: Kind
    asset_class: AssetClass | None  # None for cash
    underlying: str
    strike: Decimal | None
    expiry: date | None
    unit: Decimal | None  # None where none is given and the class has no default
    price: Decimal | None
    underlying_price: Decimal | None
    values: Mapping[str, Any]  # every describing column, as read


class Row(NamedTuple):
    number: int
    account: str
    description: Description
    quantity: Decimal
    cover: Cover | None
    values: Mapping[str, Any]  # every column, as read


def read_rows(table: Table) -> Iterator[Row]:
    """The sound rows of a table opened with `COLUMNS`. The others are added to its problems."""
    describing = itemgetter("kind", "class", *(key for key in _DESCRIBING if key in table.header.keys))
    goes_by_symbol = table.header.found & {"symbol", "kind"} == {"symbol"}
    known: dict[tuple[Any, ...], Description] = {}
    for number, values in table:
        try:
            said = describing(values)
            description = known.get(said)
            if description is None:
                if goes_by_symbol:
                    needed(values, "symbol")
                description = known[said] = _describe({key: values[key] for key in _DESCRIBING})
            yield Row(number, values["account"], description, _quantity(description, values), values["cover"], values)
        except BadValue as error:
            table.refuse(number, error.column, error.cause)


def needed(values: Mapping[str, Any], key: str) -> Any:
    if values[key] is None:
        raise BadValue(Message("A value is required."), key)
    return values[key]


def _quantity(description: Description, values: Mapping[str, Any]) -> Decimal:
    kind = description.kind
    if kind in NOT_POSITIONS:
        return Decimal(0)
    quantity = signed_quantity(values)
    if kind in CONTRACTS and quantity != int(quantity):
        raise BadValue(Message("{value} is not a whole number of contracts.", value=quantity), "quantity")
    if values["cover"] and (quantity > 0 or kind not in (Kind.CALL, Kind.PUT)):
        raise BadValue(Message("Only a short option can be covered."), "cover")
    if kind is Kind.COMMITMENT and quantity < 0:
        raise BadValue(Message("A commitment to take up units cannot be negative."), "quantity")
    return quantity


def _describe(values: dict[str, Any]) -> Description:
    _read_symbol(values)
    kind = Kind(needed(values, "kind"))
    if kind is Kind.CASH:
        return _cash(values)
    if kind is Kind.SPECIAL:
        return Description(kind, values["class"], values["underlying"] or "", None, None, None, None, None, values)
    underlying, asset_class = _underlying(kind, values)
    if kind in CONTRACTS or kind in (Kind.FORWARD, Kind.COMMITMENT):
        needed(values, "expiry")
    if kind in OPTIONS or kind is Kind.WARRANT:
        needed(values, "strike")
    elif values["strike"] and kind is not Kind.FORWARD:
        raise BadValue(Message("A row of this kind has no strike. Is its kind right?"), "strike")
    _check_signs(kind, values)

    in_cents = asset_class is AssetClass.CURRENCY and kind in OPTIONS
    strike, price = (
        value / 100 if in_cents and value is not None else value for value in (values["strike"], values["price"])
    )
    # A warrant's size is rarely that of an option on the same shares.
    unit = values["unit"] or (Decimal(1) if kind is Kind.WARRANT else DEFAULT_UNITS.get(asset_class))
    spot = values["underlying_price"]
    description = Description(kind, asset_class, underlying, strike, values["expiry"], unit, price, spot, values)
    check_against_spot(description, spot)
    return description


def _read_symbol(values: dict[str, Any]) -> None:
    symbol = values["symbol"]
    if isinstance(symbol, OptionSymbol):
        symbol.fill(values)
        symbol = symbol.root
    values["underlying"] = values["underlying"] or symbol


def _cash(values: Mapping[str, Any]) -> Description:
    for key in ("underlying", "currency"):
        if values[key] not in (None, HOME_CURRENCY):
            raise BadValue(Message("Cash is in Canadian dollars. A sum of foreign currency is of kind asset."), key)
    return Description(Kind.CASH, None, "", None, None, None, None, None, values)


def _underlying(kind: Kind, values: Mapping[str, Any]) -> tuple[str, AssetClass]:
    symbol, asset_class, allowed = needed(values, "underlying"), values["class"], _CLASSES_OF.get(kind)
    if asset_class is None and allowed:
        asset_class = allowed[0]
    if asset_class in (None, AssetClass.CURRENCY):
        symbol = _PRODUCTS.get(symbol, symbol)
    if asset_class is None and symbol in GROUPS:
        asset_class = AssetClass.CURRENCY
    if asset_class is None:
        raise BadValue(Message("A value is required."), "class")
    if allowed and asset_class not in allowed:
        raise BadValue(Message("A row of kind {kind} is of class {allowed}.", kind=kind, allowed=allowed[0]), "class")
    if asset_class is AssetClass.CURRENCY and symbol == HOME_CURRENCY:
        raise BadValue(Message("Canadian dollars are not a foreign currency. Their kind is cash."), "underlying")
    return symbol, asset_class


def _check_signs(kind: Kind, values: Mapping[str, Any]) -> None:
    """Only futures, and so the strikes of options on them, can go below zero."""
    strike, price = values["strike"], values["price"]
    if price is not None and price < 0 and kind is not Kind.FUTURE:
        raise BadValue(Message("A price cannot be negative."), "price")
    if (values["underlying_price"] or 0) < 0 and kind not in FUTURES:
        raise BadValue(Message("A price cannot be negative."), "underlying_price")
    if strike is not None and strike <= 0 and kind in (Kind.CALL, Kind.PUT, Kind.WARRANT):
        raise BadValue(Message("{value} is not above zero.", value=strike), "strike")
    if kind is Kind.PUT and price is not None and price > strike:
        raise BadValue(Message("A put cannot be worth more than its strike."), "price")


def check_against_spot(description: Description, spot: Decimal | None) -> None:
    """Refuse what cannot be right at this price of the underlying: above all, dollars typed for cents."""
    if spot is None:
        return
    kind, strike, price = description.kind, description.strike, description.price
    if description.asset_class is AssetClass.CURRENCY:
        if spot <= 0:
            raise BadValue(Message("{value} is not above zero.", value=spot), "underlying_price")
        if kind in OPTIONS and strike is not None:
            _check_currency_strike(strike, spot)
        agreed = strike if price is None and kind is Kind.FORWARD else price
        if (
            kind in (Kind.FORWARD, Kind.FUTURE)
            and agreed is not None
            and description.values["currency"] in (None, HOME_CURRENCY, description.underlying)
        ):
            _check_exchange_rate(agreed, spot, "strike" if price is None else "price")
    if kind is Kind.CALL and price is not None and price > spot:
        raise BadValue(Message("A call cannot be worth more than its underlying."), "price")


def _check_currency_strike(strike: Decimal, spot: Decimal) -> None:
    if strike < spot / 10:
        cause = Message(
            "The strike is under a tenth of the spot rate. A currency strike is in cents (120.50), "
            "and the underlying price in dollars (1.2050)."
        )
        raise BadValue(cause, "strike")
    if strike > spot * 10:
        raise BadValue(
            Message("The strike is over ten times the spot rate. It is in cents per unit (120.50)."), "strike"
        )


def _check_exchange_rate(rate: Decimal, spot: Decimal, key: str) -> None:
    if not spot / 10 <= rate <= spot * 10:
        cause = Message("Forwards and futures are priced in dollars per unit (1.2050), like the underlying price.")
        raise BadValue(cause, key)
