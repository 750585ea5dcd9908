"""An underlying's exchange rate and normal margin rate, and the tracking-error rate between two products."""

from collections.abc import Sequence
from decimal import Decimal

from margin.rules.account import AccountType
from margin.rules.contract import Contract
from margin.rules.debt.tables import DEBT, debt_rate
from margin.rules.gaps import no_price
from margin.rules.instruments import AssetClass, Future, Tracking, Underlying
from margin.rules.rule import Setting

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

    An entered rate comes first, raised to the rulebook's minimum for an index product. Without one, a share takes the
    rulebook's rate. Debt has tables of its own.
    """
    if underlying.asset_class in DEBT:
        return debt_rate(underlying, setting).rate
    rate, numbers = underlying.margin_rate, setting.numbers
    if rate is not None:
        if underlying.asset_class in _INDEX_PRODUCTS:
            return max(rate, numbers.get(f"least_{_breadth(underlying)}_index_rate") or rate)
        return rate
    if underlying.asset_class is AssetClass.EQUITY and underlying.price is not None:
        if underlying.reduced_margin:
            return numbers[f"{account_type}_reduced_share_rate"]
        return share_rate(underlying.price, setting)
    return None


def share_rate(price: Decimal, setting: Setting) -> Decimal:
    numbers = setting.numbers
    tier = next((tier for tier in (1, 2, 3) if price >= numbers[f"share_tier_{tier}_price"]), 4)
    return numbers[f"share_tier_{tier}_rate"]


def is_cheap_share(underlying: Underlying, setting: Setting) -> bool:
    """Return whether a share with no entered rate is so cheap that a short sale owes the minimum margin per share."""
    return (
        underlying.asset_class is AssetClass.EQUITY
        and underlying.margin_rate is None
        and underlying.price is not None
        and underlying.price * share_rate(underlying.price, setting) < setting.numbers["least_short_share_margin"]
    )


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
