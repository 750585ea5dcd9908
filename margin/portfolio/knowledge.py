"""What is known beyond a portfolio file: the Bourse's products here, and in subclasses the market files or the desk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from margin.portfolio.naming import FUTURES, OPTIONS, Named
from margin.portfolio.words import Kind
from margin.rules.instruments import AssetClass, Exchange
from tabular.problems import BadValue
from tabular.wording import Message


@dataclass(frozen=True, slots=True)
class Security:
    """A security, a currency or an index. Its class and its currency are None where the source does not say."""

    symbol: str
    asset_class: AssetClass | None = None
    currency: str | None = None


@dataclass(frozen=True, slots=True)
class ProductFacts:
    """What is known of a class of contracts. `terms` are by portfolio column, such as `unit` and `clearing`."""

    root: str
    underlying: Security | None = None
    terms: Mapping[str, Any] = field(default_factory=dict)
    is_on_futures: bool = False
    record: Any = None  # the desk's own row


class MissingFact(BadValue):
    """A fact that the file lacks and a person can give: the value of `column` for the security or product `subject`."""

    def __init__(self, cause: Message, column: str, subject: str) -> None:
        super().__init__(cause, column)
        self.subject = subject


def _futures(root: str, asset_class: AssetClass, unit: int | None, currency: str | None = None) -> ProductFacts:
    terms: dict[str, Any] = {"unit": Decimal(unit)} if unit else {}
    if currency:
        terms["futures_exchange"] = Exchange.CME
    return ProductFacts(root, Security(root, asset_class, currency), terms)


# A bond contract is on $100,000 of face value, priced per $100. The two-year contract has had two sizes.
_FUTURES = {
    product.root: product
    for product in (
        _futures("SXF", AssetClass.INDEX, 200),
        _futures("SXM", AssetClass.INDEX, 50),
        *(_futures(root, AssetClass.BOND, 1000) for root in ("CGB", "CGF", "LGB")),
        _futures("CGZ", AssetClass.BOND, None),
        *(_futures(root, AssetClass.INTEREST_RATE, 2500) for root in ("BAX", "CRA", "COA")),
        *(_futures(root, AssetClass.INDEX, unit, "USD") for root, unit in (("ES", 50), ("MES", 5))),
        *(_futures(root, AssetClass.INDEX, unit, "USD") for root, unit in (("NQ", 20), ("MNQ", 2))),
    )
}
_OPTIONS_ON_FUTURES = {"OGB": "CGB", "OBX": "BAX"}
CURRENCY_PRODUCTS = {"USX": "USD", "EUX": "EUR"}
_INDEX_ROOTS = {"SPXW": "SPX", "NDXP": "NDX", "RUTW": "RUT", **{root: root for root in ("SPX", "NDX", "RUT", "XSP")}}
_OPTIONS = {
    **{root: ProductFacts(root, Security(code, AssetClass.CURRENCY)) for root, code in CURRENCY_PRODUCTS.items()},
    **{root: ProductFacts(root, Security(index, AssetClass.INDEX, "USD")) for root, index in _INDEX_ROOTS.items()},
    "SXO": ProductFacts("SXO", Security("SXO", AssetClass.INDEX)),
}


class Knowledge:
    """A source of facts beyond the file. This base knows none, so that a file must say everything itself."""

    def securities(self, ticker: str) -> Sequence[Security]:
        """Return the securities known by this ticker or by an alias of it."""
        return ()

    def product(self, named: Named) -> ProductFacts | None:
        """Return what is on record for the product that a row names. Raises `BadValue` if the row contradicts it."""
        return None

    def futures_expiry(self, root: str, year: int, month: int) -> date | None:
        return None

    def contract_facts(self, named: Named, root: str, underlying: str) -> Mapping[str, Any]:
        """Return the price and the terms that are given for one series, by portfolio column."""
        return {}

    def facts(self, security: Security) -> Mapping[str, Any]:
        """Return the price and the rates that are given for a security, by portfolio column."""
        return {}

    def spot(self, security: Security) -> Decimal | None:
        """Return a price of the security that is good enough to judge an order of magnitude."""
        return self.facts(security).get("underlying_price")

    def counts_debt_in_hundreds(self, security: Security) -> bool:
        """Say whether a bare quantity of this bond is known to count $100 of face value."""
        return False

    def answer(self, subject: str, column: str) -> Any:
        """Return what a person has given for a `MissingFact`, or None."""
        return None


def usual_product(named: Named) -> ProductFacts | None:
    """Return a product that is widely known by the row's root, unless the row gives another class."""
    root = named.root or named.ticker or ""
    if named.kind in FUTURES and named.month:
        root = named.month.root if named.kind is not Kind.FUTURE or not named.root else root
    found = None
    if root in _OPTIONS_ON_FUTURES and named.kind in OPTIONS and not named.is_explicit:
        futures = _FUTURES[_OPTIONS_ON_FUTURES[root]]
        found = ProductFacts(root, futures.underlying, futures.terms, is_on_futures=True)
    elif named.kind in FUTURES:
        found = _FUTURES.get(root)
    elif named.kind in OPTIONS:
        found = _OPTIONS.get(root)
    if found and found.underlying and named.asset_class in (None, found.underlying.asset_class):
        return found
    return None
