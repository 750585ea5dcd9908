"""An underlying's exchange rate and normal margin rate, and the tracking-error rate between two products."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from margin.rules import shares
from margin.rules.account import AccountType
from margin.rules.contract import Contract
from margin.rules.debt.tables import DEBT, debt_rate
from margin.rules.gaps import no_price
from margin.rules.instruments import AssetClass, Future, Tracking, Underlying
from margin.rules.rule import Numbers, Setting
from margin.rules.storage import number_text
from tabular.wording import Message, Percent

_INDEX_PRODUCTS = (AssetClass.INDEX, AssetClass.INDEX_UNIT)


def exchange_rate(underlying: Underlying) -> Decimal:
    """Return the Canadian dollars for one unit of the currency in which the underlying is priced."""
    currency = underlying.currency
    if currency is None:
        return Decimal(1)
    if currency.price is None:
        raise no_price(currency.symbol)
    return currency.price


def normal_rate(underlying: Underlying, account_type: AccountType, setting: Setting) -> Decimal | None:
    """Return the underlying's normal margin rate, or None if it has none.

    An entered rate comes first, raised to the rulebook's minimum. Without one, a share or a bond takes the rulebook's.
    """
    if underlying.asset_class in DEBT:
        return debt_rate(underlying, setting).rate
    rate, numbers = underlying.margin_rate, setting.numbers
    if shares.is_share(underlying):
        return shares.rate_of(underlying, account_type, numbers)
    if rate is not None:
        if underlying.asset_class is AssetClass.CURRENCY:
            return max(rate, least_spot_rate(underlying.group, numbers))
        if underlying.asset_class in _INDEX_PRODUCTS:
            return max(rate, numbers.get(f"least_{_breadth(underlying)}_index_rate") or rate)
        return rate
    return None


def has_loan_value(underlying: Underlying, setting: Setting) -> bool:
    """Return whether the rules give it a rate under 100 %. An entered rate counts only where they give none."""
    rate = normal_rate(replace(underlying, margin_rate=None), AccountType.CLIENT, setting)
    rate = underlying.margin_rate if rate is None else rate
    return rate is None or rate < 1  # a missing rate is a gap of its own


def least_spot_rate(group: int | None, numbers: Numbers) -> Decimal:
    """Return the floor on a currency's rate. If its group is not known, that is the lowest group's."""
    return numbers.get(f"spot_rate_group_{group or 1}") or Decimal(0)


def rate_raised(name: str, entered: Decimal, least: Decimal) -> Message:
    entered_rate, least_rate = (Percent(number_text(round(rate * 100, 4))) for rate in (entered, least))
    return Message(
        "The rate of {entered} for {name} is under the least that the rules allow, so {least} applies.",
        name=name,
        entered=entered_rate,
        least=least_rate,
    )


def share_rate(price: Decimal, setting: Setting) -> Decimal:
    return shares.rate_by_price(price, setting.numbers)


def is_cheap_share(underlying: Underlying, setting: Setting) -> bool:
    """Return whether a share is so cheap that a short sale owes the minimum margin per share."""
    if not shares.is_share(underlying) or underlying.price is None:
        return False
    rate = shares.rate_of(underlying, AccountType.FIRM, setting.numbers)
    return rate is not None and underlying.price * rate < shares.least_short_margin(underlying, setting.numbers)


def tracking_pair(legs: Sequence[Contract]) -> tuple[Contract, Contract] | None:
    """Return two legs on different products, whose prices can drift apart, or None if all are on one product.

    An option and its own underlying count as one product.
    """
    first = legs[0]
    return next(((first, other) for other in legs[1:] if _product(other) != _product(first)), None)


def tracking_rate(legs: Sequence[Contract], setting: Setting) -> Decimal | None:
    pair = tracking_pair(legs)
    if pair is None:
        return Decimal(0)
    broad = all(_breadth(leg.underlying) == "broad" for leg in pair)
    breadth = "broad" if broad else "sector"
    if (fixed := setting.numbers.get(f"{breadth}_tracking_rate")) is not None:
        return fixed
    known = (_entered_tracking(*pair), setting.numbers.get(f"least_{breadth}_tracking_rate"))
    return max((rate for rate in known if rate is not None), default=None)


def is_tracking_assumed(pair: tuple[Contract, Contract], numbers: Numbers) -> bool:
    """Return whether the rulebook's floor stands in for a published tracking-error rate, which may be higher."""
    return numbers.get("broad_tracking_rate") is None and _entered_tracking(*pair) is None


def _entered_tracking(first: Contract, second: Contract) -> Decimal | None:
    """Return the tracking-error rate entered for two legs, or None.

    A rate entered for this pair comes before one entered against any product. If a leg is a future, only the future's
    rates count.
    """
    offers: list[tuple[tuple[Tracking, ...], str]] = []
    for leg, other in ((first, second), (second, first)):
        if isinstance(leg.instrument, Future):
            offers = [(leg.instrument.tracking, other.underlying.symbol)]
            break
        offers.append((leg.underlying.tracking, other.underlying.symbol))
    named = [entry.rate for entries, symbol in offers for entry in entries if entry.against == symbol]
    general = [entry.rate for entries, _ in offers for entry in entries if not entry.against]
    return max(named or general, default=None)


def _product(leg: Contract) -> tuple[bool, AssetClass, str]:
    return isinstance(leg.instrument, Future), leg.underlying.asset_class, leg.underlying.symbol


def _breadth(underlying: Underlying) -> str:
    """Return "broad" for a broad index or its units, and "sector" for anything else, a single share included."""
    return "broad" if underlying.asset_class in _INDEX_PRODUCTS and not underlying.sector else "sector"
