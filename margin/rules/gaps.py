"""The messages that say why an account's margin cannot be computed."""

from decimal import Decimal

from margin.rules.instruments import (
    AssetClass,
    Basket,
    Commitment,
    Forward,
    Future,
    FutureOption,
    Holding,
    Instrument,
    Option,
    Warrant,
)
from margin.rules.results import IncompleteError
from margin.rules.storage import number_text
from tabular.wording import N_, Message

NO_RATE = N_("There is no margin rate for {name}.")
NO_GROUP = N_("{name} has no currency group, which its term risk needs.")
NO_RULE = (  # by whether the position is short
    N_("The rulebook has no rule for a long position in {name}."),
    N_("The rulebook has no rule for a short position in {name}."),
)


def no_price(name: str | Message) -> IncompleteError:
    return IncompleteError(Message("There is no price for {name}.", name=name))


def no_rate(name: str) -> IncompleteError:
    return IncompleteError(Message(NO_RATE, name=name))


def no_group(name: str) -> IncompleteError:
    return IncompleteError(Message(NO_GROUP, name=name))


def no_rule(instrument: Instrument, short: bool) -> IncompleteError:
    return IncompleteError(Message(NO_RULE[short], name=name_of(instrument)))


def expired(instrument: Instrument) -> IncompleteError:
    return IncompleteError(Message("The account still holds {name}, past its expiry.", name=name_of(instrument)))


def name_of(instrument: Instrument) -> Message:
    symbol = instrument.underlying.symbol
    if isinstance(instrument, Holding):
        return Message("{symbol}", symbol=symbol)
    if isinstance(instrument, Basket):
        return Message("a basket on {symbol}", symbol=symbol)
    if isinstance(instrument, Forward):
        return Message("the {symbol} forward of {expiry}", symbol=symbol, expiry=instrument.maturity)
    if isinstance(instrument, Future):
        symbol += f"/{instrument.against.symbol}" if instrument.against else ""
        return Message("the {symbol} futures of {expiry}", symbol=symbol, expiry=instrument.expiry)
    if isinstance(instrument, Commitment):
        return Message("the {symbol} underwriting of {expiry}", symbol=symbol, expiry=instrument.expiry)
    if isinstance(instrument, Warrant):
        template = N_("the {symbol} warrant of {expiry} at {strike}")
    elif instrument.is_call:
        template = N_("the {symbol} call of {expiry} at {strike}")
    else:
        template = N_("the {symbol} put of {expiry} at {strike}")
    return Message(template, symbol=symbol, expiry=instrument.expiry, strike=_as_quoted(instrument))


def _as_quoted(contract: Option | FutureOption | Warrant) -> Decimal | Message:
    """Return the strike as the Bourse quotes it: in cents for a currency, so that nobody copies it in dollars."""
    if isinstance(contract, Warrant) or contract.underlying.asset_class is not AssetClass.CURRENCY:
        return contract.strike
    return Message("{cents} ¢", cents=Decimal(number_text(contract.strike * 100)))
