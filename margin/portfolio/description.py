"""What a row holds, once its cells have been completed and checked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from margin.portfolio import checks
from margin.portfolio.assumptions import Assumptions
from margin.portfolio.knowledge import CURRENCY_PRODUCTS, Knowledge, MissingFact, ProductFacts, Security, usual_product
from margin.portfolio.naming import CONTRACTS, ON_FUTURES, OPTIONS, Named, name
from margin.portfolio.securities import DEBT, Securities
from margin.portfolio.survey import Survey
from margin.portfolio.words import HOME_CURRENCY, Kind, SecurityType, currencies_mentioned
from margin.rules.instruments import DEFAULT_UNITS, AssetClass
from rates import plausible
from tabular.problems import BadValue
from tabular.symbols import MonthCode, OptionSymbol, ticker_key
from tabular.wording import N_, Message

_FAR = 3
_FRIDAY = 4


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
    values: Mapping[str, Any]  # every describing column, completed
    root: str = ""  # of a contract, unless it is the usual one for its underlying
    product: ProductFacts | None = None
    is_explicit: bool = True  # the row gave its kind and its class

    @property
    def security(self) -> Security:
        priced_in = None if self.asset_class is AssetClass.CURRENCY else self.values["currency"]
        return Security(self.underlying, self.asset_class, priced_in or HOME_CURRENCY)

    @property
    def name(self) -> str:
        """Return a short name for messages: the ticker, or a contract's symbol with its strike as quoted."""
        if self.kind not in CONTRACTS or self.expiry is None:
            return self.underlying or HOME_CURRENCY
        right, strike = self.kind.removeprefix("future_"), self.values["strike"]
        usual = {code: root for root, code in CURRENCY_PRODUCTS.items() if self.kind in ON_FUTURES}
        root = self.root or usual.get(self.underlying, self.underlying)
        return str(OptionSymbol(root, self.expiry, right, strike and Decimal(f"{strike.normalize():f}")))

    def column_of(self, key: str) -> str:
        """Return the column to blame for one of the terms: the symbol, if it gave them."""
        return Named(dict(self.values), self.kind, None, None).column_of(key)


def needed(values: Mapping[str, Any], key: str) -> Any:
    if values[key] is None:
        raise BadValue(Message("A value is required."), key)
    return values[key]


class Describer:
    """Turns a row's cells into a `Description`. `day` tells the decade of a month code such as ESZ6."""

    def __init__(self, knowledge: Knowledge, survey: Survey, assumptions: Assumptions, day: date | None) -> None:
        self._knowledge, self._survey, self._assumptions, self._day = knowledge, survey, assumptions, day
        self._securities = Securities(knowledge, survey, assumptions)

    def describe(self, values: dict[str, Any]) -> Description:
        """Return what a row holds, or raise `BadValue`. Changes `values`, which has every describing column."""
        named = name(values, self._knowledge.securities)
        if values["in_hundredths"]:
            self._assumptions.note(
                N_("Prices in pence, or other hundredths, were divided by 100: {names}."),
                named.ticker or named.root or "",
            )
        if named.kind is Kind.CASH:
            if values["price"] not in (None, 0, 1):
                raise BadValue(Message("Cash has no price. Give its amount as the quantity."), "price")
            if not values["currency"] and currencies_mentioned(values["description"] or "") - {HOME_CURRENCY}:
                template = N_("Taken as Canadian dollars, though another currency is mentioned: {names}.")
                self._assumptions.caution(template, values["description"])
            return Description(Kind.CASH, None, "", None, None, None, None, None, values)
        if named.kind is Kind.SPECIAL:
            return Description(named.kind, named.asset_class, named.ticker or "", None, None, None, None, None, values)
        if named.kind is None:
            _check_is_a_security(named)
        product = (self._knowledge.product(named) or usual_product(named)) if named.kind in CONTRACTS else None
        security = self._securities.of(named, product)
        if product and product.is_on_futures and named.kind in ON_FUTURES:
            named.kind = ON_FUTURES[named.kind]
        if security.asset_class not in DEBT:
            values["rating"] = None  # an analyst's, which says nothing of the margin
            values["issuer"] = None
        if security.asset_class is not AssetClass.CURRENCY:
            values["currency"] = security.currency
        elif security.symbol == HOME_CURRENCY:
            raise BadValue(Message("Canadian dollars are not a foreign currency. Their kind is cash."), "underlying")
        is_contract = named.kind in CONTRACTS
        description = self._contract(named, security, product) if is_contract else self._holding(named, security)
        checks.check_signs(description)
        checks.check_currencies(description)
        spot = description.underlying_price
        checks.check_against_spot(description, self._knowledge.spot(security) if spot is None else spot)
        return description

    def _holding(self, named: Named, security: Security) -> Description:
        values, kind, asset_class = named.values, named.kind or Kind.ASSET, security.asset_class
        is_a_deposit = asset_class is AssetClass.CURRENCY and values["price"] in (None, 1)
        if named.kind is None and values["expiry"] and not (asset_class in DEBT or is_a_deposit):
            raise BadValue(Message("A value is required."), "kind")
        if values["strike"] and kind is not Kind.FORWARD:
            raise BadValue(Message("Only a contract has a strike. Is the row's kind right?"), "strike")
        if kind in (Kind.FORWARD, Kind.COMMITMENT):
            needed(values, "expiry")
        price, spot = values["price"], values["underlying_price"]
        if kind is Kind.FORWARD:
            price = values["contract_rate"] or price
        elif values["contract_rate"] is not None:
            raise BadValue(Message("A forward has a contract rate, and nothing else has one."), "contract_rate")
        elif asset_class is AssetClass.CURRENCY:
            spot = self._exchange_rate(named, security)
        elif kind is Kind.ASSET and asset_class:
            self._compare_price(security, spot or price)
        if asset_class is AssetClass.EQUITY and named.kind is None and named.asset_class is None:
            _check_is_no_bond(values)
        return Description(
            kind,
            asset_class,
            security.symbol,
            values["strike"],
            values["expiry"],
            values["unit"] or (DEFAULT_UNITS.get(asset_class) if asset_class else None),
            price,
            spot,
            values,
            is_explicit=named.is_explicit,
        )

    def _compare_price(self, security: Security, price: Decimal | None) -> None:
        """A price far from the known one is likely in cents, or that of an option or a bond on the same ticker."""
        if price and (known := self._knowledge.spot(security)) and not known / _FAR < price < known * _FAR:
            template = N_("The row's price is far from the known one. Check what it holds, and in what unit: {names}.")
            self._assumptions.caution(template, f"{security.symbol} ({price} / {known})")

    def _exchange_rate(self, named: Named, security: Security) -> Decimal | None:
        """Return the exchange rate that a row of currency gives. Brokers price such a sum at 1, which is no rate."""
        values = named.values
        in_dollars = values["currency"] in (None, HOME_CURRENCY) and values["price"] not in (None, 0, 1)
        if values["underlying_price"] is None:
            values["underlying_price"] = values["currency_price"] or (values["price"] if in_dollars else None)
        if values["margin_rate"] is None and values["currency"] == security.symbol:
            values["margin_rate"] = values["currency_margin_rate"]
        if not named.is_explicit:
            values["value_currency"], values["currency"] = values["currency"], None
        spot: Decimal | None = values["underlying_price"]
        return spot

    def _contract(self, named: Named, security: Security, product: ProductFacts | None) -> Description:
        values, kind = named.values, named.kind
        assert kind
        assert security.asset_class
        root = named.root or (product.root if product else "")
        if ticker_key(root).replace(".", "") == ticker_key(security.symbol).replace(".", "") or (
            CURRENCY_PRODUCTS.get(root) == security.symbol
        ):
            root = ""
        self._read_month(named, root or security.symbol)
        needed(values, "expiry")
        if kind is not Kind.FUTURE:
            needed(values, "strike")
            self._read_thousandths(named, security)
        elif values["strike"]:
            raise BadValue(Message("Only a contract has a strike. Is the row's kind right?"), "strike")
        for given in (self._knowledge.contract_facts(named, root, security.symbol), product.terms if product else {}):
            values.update({key: value for key, value in given.items() if values[key] is None})
        scale = 100 if self._is_in_cents(named, security, product) else 1
        strike, price = (None if values[key] is None else values[key] / scale for key in ("strike", "price"))
        unit = values["unit"] or self._unstated_unit(named, security, root)
        terms = strike, values["expiry"], unit, price, values["underlying_price"]
        return Description(
            kind, security.asset_class, security.symbol, *terms, values, root, product, named.is_explicit
        )

    def _read_month(self, named: Named, root: str) -> None:
        code, key = named.month, "expiry" if named.kind is Kind.FUTURE else "future_expiry"
        if code is None:
            return
        stated = named.values[key]
        if stated is None:
            if named.kind is Kind.FUTURE or isinstance(named.values["symbol"], OptionSymbol):
                named.values[key] = self._expiry_of(code, root if named.kind is Kind.FUTURE else code.root, named)
            return
        # Some futures, such as those on oil, expire in the month before their own, and those on CORRA three after.
        if not -1 <= (stated.year - code.year(stated)) * 12 + stated.month - code.month <= 3:
            raise BadValue(Message("This does not agree with {name}.", name=str(named.values["symbol"])), key)

    def _expiry_of(self, code: MonthCode, root: str, named: Named) -> date:
        day = self._day or named.values["expiry"]
        if day is None and len(code.digits) == 1:
            raise BadValue(Message("A value is required."), "expiry")
        year = code.year(day or date.min)
        if known := self._knowledge.futures_expiry(root, year, code.month):
            return known
        fifteenth = date(year, code.month, 15)
        third_friday = fifteenth + timedelta((_FRIDAY - fifteenth.weekday()) % 7)
        # Futures that are still held in their last month have not expired, and neither have those behind an option.
        floors = [each for each in (self._day, named.values["expiry"]) if each]
        expiry = max([third_friday, *(each for each in floors if (each.year, each.month) == (year, code.month))])
        template = N_("Futures with no expiry are taken to expire on their month's third Friday or later: {names}.")
        self._assumptions.note(template, f"{root} {expiry}")
        return expiry

    def _read_thousandths(self, named: Named, security: Security) -> None:
        """Divide a strike by 1,000 if its symbol wrote it so.

        The underlying's price tells whether C52000 is 52 or 52,000.
        """
        values, symbol = named.values, named.values["symbol"]
        if not (isinstance(symbol, OptionSymbol) and symbol.may_be_thousandths) or values["strike"] < 500:
            return
        strike = values["strike"]
        spot = values["underlying_price"] or self._knowledge.spot(security) or self._survey.price_of(security)
        if spot and security.asset_class is AssetClass.CURRENCY:
            spot *= 100
        if spot:
            is_thousandths = strike * strike > spot * spot * 1000
        else:
            is_thousandths = security.asset_class is not AssetClass.INDEX and strike >= 5000 and not strike % 500
        if is_thousandths:
            values["strike"] = strike / 1000
            self._assumptions.note(N_("Strikes were read as thousandths: {names}."), f"{symbol} = {values['strike']}")

    def _is_in_cents(self, named: Named, security: Security, product: ProductFacts | None) -> bool:
        """Tell whether a row's strike is in cents, as a currency option's usually is."""
        if security.asset_class is not AssetClass.CURRENCY or named.kind not in OPTIONS:
            return False
        if named.kind in ON_FUTURES:
            return True
        spot = named.values["underlying_price"] or self._knowledge.spot(security)
        return not (plausible.is_near(named.values["strike"], spot) if spot else product and product.record)

    def _unstated_unit(self, named: Named, security: Security, root: str) -> Decimal | None:
        assert named.kind
        assert security.asset_class
        subject = root or security.symbol
        if answer := self._knowledge.answer(subject, "unit"):
            return Decimal(answer)
        # A warrant's size is rarely that of an option on the same shares.
        if named.kind is Kind.WARRANT:
            return Decimal(1)
        if not root and named.kind in ON_FUTURES:
            return DEFAULT_UNITS.get(security.asset_class)
        if root and (unit := self._survey.unit_of(root, named.kind)):
            return unit
        unit = DEFAULT_UNITS.get(security.asset_class)
        if unit and (named.kind not in ON_FUTURES or root[-1].isdigit()):
            self._assumptions.caution(UNIT_ASSUMED, f"{subject} ({unit})")
        return unit


UNIT_ASSUMED = N_("No contract size is given, so the usual one of the class is assumed. Check it: {names}.")


def _check_is_a_security(named: Named) -> None:
    """Refuse a row with no kind that has the marks of a contract. Any other holds the security itself."""
    values = named.values
    is_an_option = named.security_type in (SecurityType.OPTION, SecurityType.INDEX_OPTION, SecurityType.FUTURES_OPTION)
    if named.security_type is None and named.asset_class in (None, AssetClass.EQUITY):
        is_an_option = any(_reads_like_an_option(values[key] or "") for key in ("symbol", "description"))
    if is_an_option and not values["strike"]:
        cause = Message(
            "The option's terms cannot be read. Write its symbol like USX 051216C120.00, "
            "or give its kind, expiry and strike in columns."
        )
        raise BadValue(cause, "symbol")
    has_a_size = values["unit"] not in (None, 1) and named.asset_class is None
    if is_an_option or values["strike"] or has_a_size or (values["product"] and not named.ticker):
        raise BadValue(Message("A value is required."), "kind")


def _reads_like_an_option(text: str) -> bool:
    """Funds and bonds have "call" in their names too."""
    is_held = re.search(r"(?i)%|\b(etf|fnb|fund|fonds|covered|write|writing|strategy|income|pfd|pref\w*)\b", text)
    return (
        bool(re.search(r"(?i)\b(call|put|option d.achat|option de vente)\b", text) and re.search(r"\d", text))
        and not is_held
    )


def _check_is_no_bond(values: Mapping[str, Any]) -> None:
    """A company's bond may be listed under the ticker of its shares."""
    text = values["description"] or ""
    has_terms = re.search(r"\d ?%.*(20[2-9]\d\b|\d\d?/\d\d?/\d\d|\d[A-Za-z]{3}\d\d\b)", text)
    if has_terms and not re.search(
        r"(?i)\b(pfd|pr|pref\w*|priv\w*|etf|fnb|fund|fonds)\b", f"{values['symbol']} {text}"
    ):
        cause = Message("The description reads like a bond's. Give the row's class, and a bond a symbol of its own.")
        raise BadValue(cause, "class")


def unit_of(description: Description) -> Decimal:
    if description.unit is None:
        cause = Message("This class has no usual contract size, so it must be given.")
        raise MissingFact(cause, "unit", description.root or description.underlying)
    return description.unit
