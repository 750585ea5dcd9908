"""The market as one account's rows give it. Rows may leave to one another what they share, but may not disagree."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

from margin.portfolio.columns import UNDERLYING_COLUMNS, Kind
from margin.portfolio.debt import check_debt
from margin.portfolio.rows import FUTURES, HOME_CURRENCY, Description, Row
from margin.rules.debt.terms import DebtTerms
from margin.rules.instruments import AssetClass, TakeOverBid, Tracking, Underlying
from margin.rules.shares import share_terms
from rates.groups.currencies import GROUPS
from tabular.problems import BadValue
from tabular.reader import Table
from tabular.wording import Message

Name: TypeAlias = tuple[AssetClass, str, str | None]  # and the foreign currency in which it is priced
Facts: TypeAlias = dict[str, Any]

_KEYS = [column.key for column in UNDERLYING_COLUMNS]
_DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)
# A futures row may give a price and rates of its own.
_OWN_TO_FUTURES = ("underlying_price", "margin_rate", "tracking_rate")
_GROUPS_WITH_FUTURES = (1, 2)


def fraction(per_cent: Decimal | None) -> Decimal | None:
    return None if per_cent is None else per_cent / 100


def settle(table: Table, facts: Facts, sources: dict[str, int], key: str, value: Any, row: int, column: str) -> None:
    """Record a fact, or refuse a row that contradicts an earlier one."""
    if facts.setdefault(key, value) != value:
        cause = Message("Row {row} of the same account says otherwise.", row=sources[key])
        table.refuse(row, column, cause)
    sources.setdefault(key, row)


def statements(description: Description) -> Iterator[tuple[Name, str, Any, str]]:
    """What a row says of each underlying: its name, the fact, the value, and the column that it is in."""
    values, kind, asset_class = description.values, description.kind, description.asset_class
    name, currency = name_in(description), other_currency(description)
    own = _OWN_TO_FUTURES if _stands_apart(description) else ()
    for key in _KEYS:
        if values[key] is not None and key not in own:
            yield name, key, values[key], key
    if kind is Kind.ASSET and asset_class in _DEBT and description.expiry:
        yield name, "bond_maturity", description.expiry, "expiry"
    if kind is Kind.ASSET and asset_class is not AssetClass.CURRENCY and description.underlying_price is None:
        yield name, "underlying_price", description.price, "price"
    if currency:
        yield (AssetClass.CURRENCY, currency, None), "underlying_price", values["currency_price"], "currency_price"
        yield (
            (AssetClass.CURRENCY, currency, None),
            "margin_rate",
            values["currency_margin_rate"],
            "currency_margin_rate",
        )


def other_currency(description: Description) -> str | None:
    """The foreign currency in which a security is priced, or for which a currency is exchanged."""
    currency: str | None = description.values["currency"]
    itself = description.asset_class is AssetClass.CURRENCY and currency == description.underlying
    return None if currency == HOME_CURRENCY or itself else currency


def name_in(description: Description) -> Name:
    """Return the key of a row's underlying, with its currency: a share listed in two countries has two prices."""
    assert description.asset_class is not None
    priced_in = None if description.asset_class is AssetClass.CURRENCY else other_currency(description)
    return description.asset_class, description.underlying, priced_in


def _stands_apart(description: Description) -> bool:
    return description.kind in FUTURES and description.asset_class is not AssetClass.CURRENCY


class StatedMarket:
    """The underlyings as one account's rows state them.

    `elsewhere` gives what is said of an underlying beyond these rows, and is told whether they infer its class.
    """

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        elsewhere: Callable[[Name, bool], Mapping[str, Any]] = lambda name, is_inferred: {},
    ) -> None:
        self._stated: dict[Name, Facts] = {}
        self._completed: dict[Name, Facts] = {}
        self._underlyings: dict[Name, Underlying] = {}
        self._elsewhere = elsewhere
        self._inferred = {name_in(row.description) for row in rows if not row.description.is_explicit}
        sources: dict[Name, dict[str, int]] = {}
        for row in rows:
            for name, key, value, column in statements(row.description):
                if value is not None:
                    facts = self._stated.setdefault(name, {})
                    settle(table, facts, sources.setdefault(name, {}), key, value, row.number, column)

    def _facts(self, name: Name) -> Facts:
        if name not in self._completed:
            self._completed[name] = {**self._elsewhere(name, name in self._inferred), **self._stated.get(name, {})}
        return self._completed[name]

    def underlying(self, description: Description) -> Underlying:
        name = name_in(description)
        facts = self._facts(name)
        if _stands_apart(description):
            own = {key: description.values[key] for key in _OWN_TO_FUTURES[:2] if description.values[key] is not None}
            check_has_a_rule(description, facts | own)
            return self._build(name, facts | own)
        check_has_a_rule(description, facts)
        if name not in self._underlyings:
            self._underlyings[name] = self._build(name, facts)
        return self._underlyings[name]

    def currency(self, symbol: str) -> Underlying:
        name = AssetClass.CURRENCY, symbol, None
        currency = self._build(name, self._facts(name))
        if currency.price is None:
            raise BadValue(
                Message(
                    "The price of {name} in Canadian dollars is required, in the file or in a market file (--market).",
                    name=symbol,
                ),
                "currency_price",
            )
        return currency

    def base_currency(self, symbol: str) -> Underlying:
        """Return an account's base currency. Only its rate is needed, since every figure stays in Canadian dollars."""
        name = AssetClass.CURRENCY, symbol, None
        currency = self._build(name, self._facts(name))
        if currency.margin_rate is None:
            cause = Message(
                "Give the margin rate of {name}, in a market file (--market) or on a row of it with a quantity of 0.",
                name=symbol,
            )
            raise BadValue(cause, "base_currency")
        return currency

    def _build(self, name: Name, facts: Mapping[str, Any]) -> Underlying:
        asset_class, symbol, currency = name
        get = facts.get
        group = get("group") or GROUPS.get(symbol) if asset_class is AssetClass.CURRENCY else None
        index = get("index", "") if asset_class is AssetClass.INDEX_UNIT else ""
        if index and "units_per_index" not in facts:
            raise BadValue(Message("Say how many units stand for the index once."), "units_per_index")
        if "bid_share" in facts and "bid_price" not in facts:
            raise BadValue(Message("A value is required."), "bid_price")
        if get("leverage") == 0:
            raise BadValue(Message("A fund's leverage cannot be zero."), "leverage")
        return Underlying(
            symbol,
            asset_class,
            get("underlying_price"),
            fraction(get("margin_rate")),
            currency=self.currency(currency) if currency else None,
            group=group,
            listed_future=get("listed_future", group in _GROUPS_WITH_FUTURES),
            reduced_margin=get("reduced_margin", False),
            **share_terms(facts),
            bid=TakeOverBid(facts["bid_price"], get("bid_share", Decimal(100)) / 100) if "bid_price" in facts else None,
            sector=get("sector", self._facts((AssetClass.INDEX, index, currency)).get("sector", False)),
            index=index,
            units_per_index=facts["units_per_index"] if index else Decimal(1),
            tracking=tracking(get("tracking_rate")),
            maturity=get("bond_maturity") if asset_class in _DEBT else None,
            debt=DebtTerms.of(facts if asset_class in _DEBT else {}),
        )


def check_has_a_rule(description: Description, facts: Mapping[str, Any]) -> None:
    """Raise `MissingFact` if a security has no margin rate. The rulebooks rate every share, but not all debt."""
    if description.asset_class in _DEBT:
        check_debt(description, facts)


def tracking(per_cent: Decimal | None) -> tuple[Tracking, ...]:
    return () if per_cent is None else (Tracking(per_cent / 100),)
