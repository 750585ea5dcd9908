"""The normal margin on a share or a fund: CIRO's sections 5310 to 5315, 5340 and 5450."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from margin.rules.account import AccountType
from margin.rules.instruments import AssetClass, Eligibility, Preferred, Underlying
from margin.rules.rule import Numbers
from tabular.wording import Message

_ZERO = Decimal(0)
_BY_PRICE = (Eligibility.LISTED, Eligibility.MUTUAL_FUND, Eligibility.CONVERTIBLE)
_FLAT_RATES = {
    Eligibility.FOREIGN_INDEX: "foreign_share_rate",
    Eligibility.GUARANTEED: "guaranteed_share_rate",
    Eligibility.NONE: "ineligible_share_rate",
    Eligibility.CONTROL_BLOCK: "control_block_rate",
    Eligibility.MONEY_MARKET_FUND: "money_market_fund_rate",
}


def share_terms(facts: Mapping[str, Any]) -> dict[str, Any]:
    """Turn facts, named as a portfolio file's columns and with rates in per cent, into fields of an `Underlying`."""
    eligibility, rate = Eligibility(facts.get("eligibility") or Eligibility.LISTED), facts.get("common_margin_rate")
    preferred = None
    if eligibility is Eligibility.FLOATING_PREFERRED and rate is not None:
        preferred = Preferred(rate / 100, facts.get("convertible_par"), facts.get("conversion_value"))
    return {"eligibility": eligibility, "leverage": facts.get("leverage") or Decimal(1), "preferred": preferred}


def is_share(underlying: Underlying) -> bool:
    """Return whether these sections apply. Index units come under them only if they are not ordinary listed ones."""
    if underlying.asset_class is AssetClass.INDEX_UNIT:
        return underlying.eligibility is not Eligibility.LISTED
    return underlying.asset_class is AssetClass.EQUITY


def rate_of(share: Underlying, account_type: AccountType, numbers: Numbers) -> Decimal | None:
    """Return the entered rate, raised to the least that the rules allow, or else the rules' own. None if unknown."""
    least = _least_rate(share, account_type, numbers)
    return least if share.margin_rate is None else max(share.margin_rate, least or _ZERO)


def margin_per_share(share: Underlying, account_type: AccountType, numbers: Numbers, *, short: bool) -> Decimal | None:
    """Return the normal margin on one share, in the currency of its price."""
    rate = rate_of(share, account_type, numbers)
    if rate is None or share.price is None:
        return None
    if is_above_par(share):  # its rate is a quotient, which may not be exact
        return max(_above_par(share, account_type, numbers), (share.margin_rate or _ZERO) * share.price)
    return max(rate * abs(share.price), least_short_margin(share, numbers) if short else _ZERO)


def least_short_margin(share: Underlying, numbers: Numbers) -> Decimal:
    if share.eligibility is Eligibility.NONE:
        return numbers["least_short_ineligible_margin"]
    return numbers["least_short_share_margin"] if share.eligibility in _BY_PRICE else _ZERO


def is_above_par(share: Underlying) -> bool:
    """Return whether it is a convertible floating-rate preferred share that trades above its par value."""
    par = share.preferred.convertible_par if share.preferred else None
    return par is not None and share.price is not None and share.price > par


def rate_by_price(price: Decimal, numbers: Numbers) -> Decimal:
    tier = next((tier for tier in (1, 2, 3) if price >= numbers[f"share_tier_{tier}_price"]), 4)
    return numbers[f"share_tier_{tier}_rate"]


def _least_rate(share: Underlying, account_type: AccountType, numbers: Numbers) -> Decimal | None:
    if share.eligibility in _FLAT_RATES:
        return numbers[_FLAT_RATES[share.eligibility]]
    if share.price is not None and is_above_par(share):
        return _above_par(share, account_type, numbers) / share.price
    if share.preferred:
        return numbers["floating_preferred_share"] * _common_rate(share.preferred, account_type, numbers)
    if share.eligibility not in _BY_PRICE or share.price is None:
        return None
    # Whoever enters a rate may know that the share is on the reduced list.
    may_be_reduced = share.reduced_margin or share.margin_rate is not None
    if may_be_reduced and share.price >= numbers["share_tier_1_price"]:
        return numbers[f"{account_type}_reduced_share_rate"]
    return rate_by_price(share.price, numbers)


def _common_rate(preferred: Preferred, account_type: AccountType, numbers: Numbers) -> Decimal:
    return max(preferred.common_rate, numbers[f"{account_type}_reduced_share_rate"])


def _above_par(share: Underlying, account_type: AccountType, numbers: Numbers) -> Decimal:
    terms, price = share.preferred, share.price
    assert terms is not None
    assert terms.convertible_par is not None
    assert price is not None
    rate, par = _common_rate(terms, account_type, numbers), terms.convertible_par
    as_preferred = numbers["floating_preferred_share"] * rate * par + price - par
    if (converted := terms.conversion_value) is None:
        return as_preferred
    return min(as_preferred, max(rate * converted + price - converted, _ZERO))


def is_taken_as_listed(share: Underlying) -> bool:
    """Return whether it has the rates of a Canadian or American listing, although its currency is neither's."""
    is_abroad = share.currency is not None and share.currency.symbol != "USD"
    return is_abroad and share.asset_class is AssetClass.EQUITY and share.eligibility is Eligibility.LISTED


def notes_on(share: Underlying) -> Iterator[Message]:
    """Yield what a reader should know of a holding whose own rule the desk does not apply in full."""
    name = share.symbol
    if share.eligibility is Eligibility.CONVERTIBLE:
        yield Message("{name} is convertible. It is margined as a plain share, and the rules may ask less.", name=name)
    if share.eligibility is Eligibility.OTHER:
        yield Message("The desk has no rule for {name}, so the entered rate applies unchecked.", name=name)
    if share.eligibility is Eligibility.FLOATING_PREFERRED and not share.preferred:
        yield Message("The rate of the common shares of {name} is not given, so its own applies unchecked.", name=name)
    if share.preferred and is_above_par(share) and share.preferred.conversion_value is None:
        yield Message("The conversion value of {name} is not given. With it, the rules may ask less.", name=name)
    if abs(share.leverage) != 1 and share.margin_rate is None:
        yield Message("{name} is leveraged, and bears an ordinary share's rate. Enter any higher one.", name=name)
