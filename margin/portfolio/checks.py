"""Refuses a row whose figures cannot be right."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from margin.portfolio.naming import CONTRACTS, FUTURES, OPTIONS
from margin.portfolio.words import HOME_CURRENCY, Kind
from margin.rules.instruments import AssetClass
from rates import plausible
from tabular.problems import BadValue
from tabular.wording import Message

if TYPE_CHECKING:
    from margin.portfolio.description import Description

_WITH_A_STRIKE = (Kind.CALL, Kind.PUT, Kind.WARRANT)


def check_signs(description: "Description") -> None:
    """Refuse a negative price, or a strike that is not above zero, except for futures and options on them."""
    kind, strike, price = description.kind, description.strike, description.price
    if price is not None and price < 0 and kind is not Kind.FUTURE:
        raise BadValue(Message("Only futures can have a negative price."), "price")
    if (description.underlying_price or 0) < 0 and kind not in FUTURES:
        raise BadValue(Message("Only futures can have a negative price."), "underlying_price")
    if strike is not None and strike <= 0 and kind in _WITH_A_STRIKE:
        raise BadValue(Message("{value} is not above zero.", value=description.values["strike"]), "strike")


def check_currencies(description: "Description") -> None:
    other = description.values["currency"] not in (None, HOME_CURRENCY, description.underlying)
    if other and description.asset_class is AssetClass.CURRENCY and description.kind not in (Kind.FORWARD, Kind.FUTURE):
        raise BadValue(Message("Only forwards and futures can exchange one foreign currency for another."), "currency")


def check_against_spot(description: "Description", spot: Decimal | None) -> None:
    """Refuse what cannot be right at this price of the underlying: above all, dollars typed for cents."""
    kind, strike, price = description.kind, description.strike, description.price
    if spot is not None and description.asset_class is AssetClass.CURRENCY:
        _check_currency(description, spot)
    elif spot and strike and kind in _WITH_A_STRIKE:
        _refuse(plausible.thousandths_fault(strike, spot), description.column_of("strike"))
    # The close of an interest rate, if it has one, may be the rate and not the price.
    elif spot and price and kind is Kind.FUTURE and description.asset_class is not AssetClass.INTEREST_RATE:
        _refuse(plausible.futures_price_fault(price, spot) if min(spot, price) > 0 else None, "price")
    if price is not None and kind in _WITH_A_STRIKE:
        _refuse(plausible.premium_fault(kind, price, strike, description.unit or 1, spot), "price")


def _check_currency(description: "Description", spot: Decimal) -> None:
    kind, strike, price = description.kind, description.strike, description.price
    if spot <= 0:
        raise BadValue(Message("{value} is not above zero.", value=spot), "underlying_price")
    if kind in OPTIONS and strike is not None:
        _refuse(plausible.currency_strike_fault(strike, spot), description.column_of("strike"))
    agreed = strike if price is None and kind is Kind.FORWARD else price
    in_dollars = description.values["currency"] in (None, HOME_CURRENCY, description.underlying)
    if kind in (Kind.FORWARD, Kind.FUTURE) and agreed is not None and in_dollars:
        column = "contract_rate" if description.values["contract_rate"] else "strike" if price is None else "price"
        _refuse(plausible.exchange_rate_fault(agreed, spot), column)


def check_not_expired(description: "Description", day: date) -> None:
    expiry = description.expiry
    if expiry and expiry < day and (description.kind in CONTRACTS or description.kind is Kind.COMMITMENT):
        cause = Message("It expired on {expiry}, before {date}.", expiry=expiry, date=day)
        raise BadValue(cause, description.column_of("expiry"))


def _refuse(fault: Message | None, column: str) -> None:
    if fault:
        raise BadValue(fault, column)
