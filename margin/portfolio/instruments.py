"""From a row's description to the engine's instrument. Here a missing price is an error: the file carries its own."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from margin.portfolio.checks import check_not_expired
from margin.portfolio.columns import Kind
from margin.portfolio.description import unit_of
from margin.portfolio.market import StatedMarket, fraction, other_currency, tracking
from margin.portfolio.rows import CONTRACTS, Description, check_against_spot, needed
from margin.rules.instruments import (
    AssetClass,
    Clearing,
    Commitment,
    Exchange,
    ExchangeMargins,
    Forward,
    Future,
    FutureOption,
    Holding,
    Instrument,
    Option,
    Right,
    Underlying,
    Warrant,
)
from tabular.problems import BadValue
from tabular.wording import Message


def instrument(description: Description, market: StatedMarket, day: date, *, covered: bool) -> Instrument:
    """Return the engine's instrument, or raise `BadValue`. A covered option stays out of equity, so needs no price."""
    check_not_expired(description, day)
    kind, underlying = description.kind, market.underlying(description)
    if not covered:
        _check_prices(description, underlying)
    other = other_currency(description) if description.asset_class is AssetClass.CURRENCY else None
    if kind is Kind.FORWARD:
        agreed = description.strike if description.price is None else description.price
        return Forward(underlying, _expiry(description), agreed, market.currency(other) if other else None)
    if other and kind is Kind.FUTURE:
        if description.price is None:
            raise BadValue(Message("A price is required: a missing price is never taken as zero."), "price")
        return replace(_future(description, underlying), against=market.currency(other))
    return _BUILDERS[kind](description, underlying)


def _check_prices(description: Description, underlying: Underlying) -> None:
    kind = description.kind
    priced_itself = kind is Kind.FUTURE and underlying.asset_class is not AssetClass.CURRENCY
    if underlying.price is None and not (priced_itself and description.price is not None):
        cause = Message(
            "The price of {name} is required, in the file or in a market file (--market).", name=underlying.symbol
        )
        raise BadValue(cause, "underlying_price")
    if kind in CONTRACTS and kind is not Kind.FUTURE and description.price is None:
        raise BadValue(Message("A price is required: a missing price is never taken as zero."), "price")
    check_against_spot(description, underlying.price)


def _expiry(description: Description) -> date:
    expiry: date = needed(description.values, "expiry")
    return expiry


def _strike(description: Description) -> Decimal:
    assert description.strike is not None
    return description.strike


def _option(description: Description, underlying: Underlying) -> Option:
    values = description.values
    if underlying.asset_class is AssetClass.INTEREST_RATE:
        raise BadValue(Message("An option on an interest rate is of kind future_call or future_put."), "kind")
    return Option(
        underlying,
        Right(description.kind),
        _strike(description),
        _expiry(description),
        unit_of(description),
        description.price,
        clearing=values["clearing"] or Clearing.CDCC,
        style=values["style"],
        sponsored=bool(values["sponsored"]),
        cash_settled=bool(values["cash_settled"]),
        volatility=fraction(values["volatility"]),
    )


def _holding(description: Description, underlying: Underlying) -> Holding:
    if underlying.asset_class is not AssetClass.CURRENCY:
        return Holding(underlying)
    return Holding(underlying, description.expiry, bool(description.values["non_allowable"]))


def _margins(description: Description) -> ExchangeMargins | None:
    values = description.values
    if values["exchange_margin"] is None and values["hedger_margin"] is None and values["spread_margin"] is None:
        return None
    return ExchangeMargins(needed(values, "exchange_margin"), values["hedger_margin"], values["spread_margin"])


def _future(description: Description, underlying: Underlying) -> Future:
    return Future(
        underlying,
        _expiry(description),
        unit_of(description),
        underlying.price if description.price is None else description.price,
        margins=_margins(description),
        tracking=tracking(description.values["tracking_rate"]),
        exchange=_exchange(description),
    )


def _exchange(description: Description) -> Exchange:
    return Exchange(description.values["futures_exchange"] or Exchange.BOURSE)


def _future_option(description: Description, underlying: Underlying) -> FutureOption:
    """Build an option on futures. The row's `underlying_price` is that of the futures."""
    expiry = _expiry(description)
    month = description.values["future_expiry"] or expiry
    future = Future(underlying, month, unit_of(description), underlying.price, exchange=_exchange(description))
    return FutureOption(
        future,
        Right.CALL if description.kind is Kind.FUTURE_CALL else Right.PUT,
        _strike(description),
        expiry,
        description.price,
        margins=_margins(description),
        volatility=fraction(description.values["volatility"]),
    )


def _warrant(description: Description, underlying: Underlying) -> Warrant:
    return Warrant(
        underlying,
        _strike(description),
        _expiry(description),
        unit_of(description),
        description.price,
        margin_rate=fraction(description.values["warrant_margin_rate"]),
    )


_BUILDERS: dict[Kind, Callable[[Description, Underlying], Instrument]] = {
    Kind.CALL: _option,
    Kind.PUT: _option,
    Kind.ASSET: _holding,
    Kind.FUTURE: _future,
    Kind.FUTURE_CALL: _future_option,
    Kind.FUTURE_PUT: _future_option,
    Kind.WARRANT: _warrant,
    Kind.COMMITMENT: lambda description, underlying: Commitment(underlying, _expiry(description)),
}
