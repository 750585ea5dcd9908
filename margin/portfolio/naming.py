"""What a row says that it holds, from its own cells alone: its kind, its ticker and a contract's terms."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from margin.portfolio.words import (
    CURRENCY_CODES,
    HOME_CURRENCY,
    Hundredths,
    Kind,
    SecurityType,
    currencies_mentioned,
    currency_named,
)
from margin.rules.instruments import AssetClass, Clearing
from tabular.cells import fold, words
from tabular.problems import BadValue, quoted
from tabular.symbols import MonthCode, OptionSymbol, month_code, option_symbol
from tabular.wording import Message

OPTIONS = frozenset({Kind.CALL, Kind.PUT, Kind.FUTURE_CALL, Kind.FUTURE_PUT})
FUTURES = frozenset({Kind.FUTURE, Kind.FUTURE_CALL, Kind.FUTURE_PUT})
CONTRACTS = OPTIONS | {Kind.FUTURE, Kind.WARRANT}
NOT_POSITIONS = frozenset({Kind.MEMBER, Kind.SPECIAL})
ON_FUTURES = {Kind.CALL: Kind.FUTURE_CALL, Kind.PUT: Kind.FUTURE_PUT}
#: The kind as a symbol spells it, which does not tell an option on futures from another.
PLAIN_KIND = {on_futures: plain for plain, on_futures in ON_FUTURES.items()}

_OPTION_TYPES = (SecurityType.OPTION, SecurityType.INDEX_OPTION, SecurityType.FUTURES_OPTION)
_CLASS_OF_TYPE = {
    SecurityType.SHARE: AssetClass.EQUITY,
    SecurityType.ETF: AssetClass.INDEX_UNIT,
    SecurityType.MUTUAL_FUND: AssetClass.EQUITY,
    SecurityType.BOND: AssetClass.BOND,
    SecurityType.TREASURY_BILL: AssetClass.TREASURY_BILL,
    SecurityType.INDEX_OPTION: AssetClass.INDEX,
    SecurityType.CURRENCY: AssetClass.CURRENCY,
}
_CASH_WORDS = {"cash", "encaisse", "especes", "liquidites", "solde", "balance", "dollar", "dollars", "pending"}
_BESIDE_A_CURRENCY = {
    *("U", "S", "AMERICAIN", "AMERICAINS", "EURO", "EUROS", "STERLING", "IN", "EN", "DE", "DU"),
    *("ACCOUNT", "COMPTE", "MARGIN", "MARGE", "FUNDS", "DEPOSIT", "DEPOT", "LOAN", "DEBIT", "CREDIT"),
}
_OVER_THE_COUNTER = ("otc", "overthecounter", "horsbourse", "greagre", "degreagre")
_IN_HUNDREDTHS = ("strike", "price", "underlying_price", "bid_price")
_BOND_FUTURES = ("CGB", "CGF", "CGZ", "LGB", "/")
_ROOT = re.compile(r"[A-Z0-9][A-Z0-9./-]{0,11}")


@dataclass(slots=True)
class Named:
    """What a row says that it holds. `values` are the row's, completed from its symbol; what neither gives is None."""

    values: dict[str, Any]
    kind: Kind | None
    asset_class: AssetClass | None
    security_type: SecurityType | None
    is_explicit: bool = False  # the row has the file format's own kind and class, so nothing needs to be guessed
    ticker: str | None = None  # of the security, or of a contract's underlying
    root: str | None = None  # of a contract's product
    month: MonthCode | None = None  # of futures, or of those that an option is on

    def column_of(self, key: str) -> str:
        """Return the column to blame for one of the terms: the symbol, if it gave them."""
        symbol = self.values["symbol"]
        named_by_it = key in ("underlying", "product") and symbol and not self.values["underlying"]
        return "symbol" if named_by_it or (isinstance(symbol, OptionSymbol) and key in ("expiry", "strike")) else key


def name(values: dict[str, Any], is_a_security: Callable[[str], object] = lambda ticker: False) -> Named:
    """Return what a row says that it holds, or raise `BadValue`. Changes `values`.

    `is_a_security` tells a known ticker such as CAN10 from a month code.
    """
    named = _from_words(values)
    _read_currency(named)
    _read_symbol(named, is_a_security)
    if named.kind in ON_FUTURES and (named.security_type is SecurityType.FUTURES_OPTION or named.month):
        named.kind = ON_FUTURES[named.kind]
    if named.kind in ON_FUTURES and fold(values["listed_on"] or "") in _OVER_THE_COUNTER:
        values["clearing"] = values["clearing"] or Clearing.OVER_THE_COUNTER
    if named.kind in (None, Kind.CASH, Kind.ASSET):
        _read_cash(named)
    if named.kind in (None, Kind.ASSET) and values["contract_rate"] is not None and not named.is_explicit:
        named.kind = Kind.FORWARD
    if named.kind in (None, Kind.ASSET) and values["is_commitment"]:
        named.kind = Kind.COMMITMENT
    return named


def _from_words(values: dict[str, Any]) -> Named:
    """Read a row's kind, class and type by each word's meaning, since files put them under any of the three headers."""
    said = [values[key] for key in ("kind", "class", "security_type")]
    kind = next((each for each in said if isinstance(each, Kind)), None)
    asset_class = next((each for each in said if isinstance(each, AssetClass)), None)
    types = [each for each in said if isinstance(each, SecurityType)]
    if SecurityType.UNSUPPORTED in types:
        key = ("kind", "class", "security_type")[said.index(SecurityType.UNSUPPORTED)]
        raise BadValue(Message("The rules give no margin for this type of holding. Leave the row out."), key)
    security_type = next((each for each in types if each in _OPTION_TYPES), next(iter(types), None))
    asset_class = asset_class or next(filter(None, map(_CLASS_OF_TYPE.get, types)), None)
    has_kind = isinstance(values["kind"], Kind) or isinstance(values["symbol"], OptionSymbol)
    return Named(values, kind, asset_class, security_type, is_explicit=has_kind and values["class"] is not None)


def _read_currency(named: Named) -> None:
    values = named.values
    values["currency"] = values["against"] or values["currency"]
    values["in_hundredths"] = isinstance(values["currency"], Hundredths)
    if values["in_hundredths"]:
        values["currency"] = values["currency"].currency
        values.update({key: values[key] / 100 for key in _IN_HUNDREDTHS if values[key] is not None})


def _read_symbol(named: Named, is_a_security: Callable[[str], object]) -> None:
    values = named.values
    symbol, underlying = values["symbol"], values["underlying"]
    if not isinstance(symbol, OptionSymbol) and values["strike"] is None:
        symbol = _option_described(named) or symbol
    if isinstance(symbol, OptionSymbol):
        _read_option(named, symbol)
    elif symbol and (month := _month_of(named, symbol)) and (named.kind or not is_a_security(symbol)):
        named.kind, named.month, named.root = named.kind or Kind.FUTURE, month, month.root
    elif named.kind in CONTRACTS:
        named.root = symbol if symbol and _ROOT.fullmatch(symbol) else None
    else:
        # A broker's column of underlyings may name a bond's issuer, or the share behind a depositary receipt.
        named.ticker = (underlying or symbol) if named.is_explicit else (symbol or underlying)
        if not named.ticker and named.kind and (named.kind is not Kind.CASH or currency_named(values["product"] or "")):
            named.ticker = values["product"]
        return
    if values["product"] and not (named.root and values["product"] == underlying):
        named.root = named.root if isinstance(symbol, OptionSymbol) else values["product"]
    named.ticker = underlying


def _option_described(named: Named) -> OptionSymbol | None:
    text = named.values["description"]
    if text and named.kind in (None, *OPTIONS) and named.security_type in (None, *_OPTION_TYPES):
        with suppress(BadValue):
            return option_symbol(text)
    return None


def _read_option(named: Named, symbol: OptionSymbol) -> None:
    values = named.values
    values["symbol"] = symbol
    if symbol.may_be_thousandths and symbol.strike and values["strike"] == symbol.strike / 1000:
        symbol = values["symbol"] = OptionSymbol(symbol.root, symbol.expiry, symbol.kind, values["strike"])
    # A word such as Stock beside an option's symbol tells what the option is on.
    stated = None if named.kind is Kind.ASSET and values["kind"] is not Kind.ASSET else named.kind
    terms = {"kind": PLAIN_KIND.get(stated, stated) if stated else None}
    terms |= {key: values[key] for key in ("expiry", "strike")}
    symbol.fill(terms)
    values.update(expiry=terms["expiry"], strike=terms["strike"], unit=values["unit"] or symbol.unit)
    named.kind, named.root = stated or Kind(symbol.kind), symbol.root
    if symbol.future:
        named.month = month_code(symbol.future)


def _month_of(named: Named, symbol: str) -> MonthCode | None:
    """Return the futures month that a symbol such as ESZ6 names, unless the row says that it is something else."""
    is_untyped = named.kind is None and named.security_type is None and named.values["strike"] is None
    # A bond may well be called CAN10, but it has no contract size.
    may_be_held = named.asset_class in (AssetClass.BOND, AssetClass.TREASURY_BILL) and not symbol.startswith(
        _BOND_FUTURES
    )
    is_held = (
        named.asset_class is AssetClass.EQUITY
        or named.values["issuer_type"]
        or (may_be_held and not named.values["unit"])
    )
    if named.kind in FUTURES or (is_untyped and not is_held):
        return month_code(symbol)
    is_on_futures = named.security_type is SecurityType.FUTURES_OPTION and named.kind in OPTIONS
    return month_code(symbol.split()[0]) if is_on_futures else None


def _read_cash(named: Named) -> None:
    """Mark a row that holds a currency: Canadian dollars as cash, and any other as an asset of the class currency."""
    values = named.values
    currency = _currency_held(named)
    if currency is None:
        return
    if values["strike"]:
        if named.kind is Kind.CASH:
            raise BadValue(Message("Only a contract has a strike. Is the row's kind right?"), "strike")
        return
    if currency == HOME_CURRENCY:
        if named.kind is Kind.CASH and values["currency"] not in (None, HOME_CURRENCY) and named.is_explicit:
            raise BadValue(Message("This does not agree with {name}.", name=HOME_CURRENCY), "currency")
        if named.kind is not Kind.ASSET or not named.is_explicit:
            named.kind = Kind.CASH
    elif named.kind is Kind.CASH or (named.kind is None and values["expiry"] is None):
        named.kind = Kind.ASSET
    named.asset_class, named.ticker = AssetClass.CURRENCY, currency


def _currency_held(named: Named) -> str | None:
    values, ticker = named.values, named.ticker
    says_cash = named.kind is Kind.CASH or named.asset_class is AssetClass.CURRENCY
    if named.asset_class not in (None, AssetClass.CURRENCY) and named.kind is not Kind.CASH:
        return None
    if named.security_type in _OPTION_TYPES:
        return None
    is_priced = values["price"] not in (None, 0, 1)
    if ticker == "CASH" and not says_cash and {"etf", "fnb"} & set(words(values["description"] or "")):
        return None
    text = ticker or values["description"] or ""
    said = {word.upper() for word in words(text)}
    is_cash_label = not _CASH_WORDS.isdisjoint(words(text)) and not is_priced
    if ticker is None and not is_cash_label and not says_cash:
        # Where nothing else names what is held, a column of currencies does.
        return values["currency"] if named.kind is Kind.ASSET and not text else None
    if isinstance(code := currency_named(text) if len(text) > 2 else None, str):
        # NOK at 4.50 US dollars is a share.
        is_a_share = is_priced and not says_cash and values["currency"] not in (None, HOME_CURRENCY, code)
        return None if is_a_share else code
    if ticker is None or (is_cash_label and (says_cash or _is_only_a_label(said))):
        codes = currencies_mentioned(ticker or "") or _currencies_described(values)
        return min(codes) if len(codes) == 1 else values["currency"] or HOME_CURRENCY
    if named.kind is Kind.CASH:
        return _security_called_cash(named, ticker)
    return None


def _currencies_described(values: dict[str, Any]) -> set[str]:
    """A remark such as "Premium on USD calls" does not outweigh a column, and the kind cash is Canadian dollars."""
    text = values["description"] or ""
    is_a_label = _is_only_a_label({word.upper() for word in words(text)} - _BESIDE_A_CURRENCY)
    return currencies_mentioned(text) if is_a_label or not (values["currency"] or values["kind"]) else set()


def _is_only_a_label(said: set[str]) -> bool:
    """Tell whether these words only label cash. With any other word, as in CASH.TO, they may name a fund."""
    return said <= {word.upper() for word in _CASH_WORDS} | CURRENCY_CODES | {"US", "CANADIAN", "AND", "INVESTMENTS"}


def _security_called_cash(named: Named, ticker: str) -> str | None:
    """Settle a row that is called cash but has a ticker: return its currency, or None if it holds a security.

    Brokers class money-market funds as cash, and some call a sub-account Cash.
    """
    if named.values["price"] is None:
        if re.fullmatch("[A-Z]{3}", ticker) and ticker == named.values["currency"]:
            return ticker
        cause = Message("The row is cash, yet it names {name}. Correct one or the other.", name=quoted(ticker))
        raise BadValue(cause, named.column_of("underlying"))
    named.kind, named.is_explicit = None, False
    return None
