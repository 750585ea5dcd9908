"""Settles which security a row holds or is on: its symbol, its class and the currency of its price."""

import re

from margin.portfolio.assumptions import Assumptions
from margin.portfolio.knowledge import CURRENCY_PRODUCTS, Knowledge, MissingFact, ProductFacts, Security
from margin.portfolio.naming import CONTRACTS, FUTURES, OPTIONS, Named
from margin.portfolio.survey import Survey
from margin.portfolio.words import CURRENCY_CODES, HOME_CURRENCY, Kind, SecurityType
from margin.rules.instruments import AssetClass
from tabular.cells import fold
from tabular.problems import BadValue, quoted
from tabular.symbols import ticker_key
from tabular.wording import N_, Message

DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)
_CLASS_OF_KIND = {
    Kind.FORWARD: AssetClass.CURRENCY,
    Kind.WARRANT: AssetClass.EQUITY,
    Kind.COMMITMENT: AssetClass.INDEX_UNIT,
    Kind.MEMBER: AssetClass.EQUITY,
}
_PLAIN_TICKER = re.compile(r"[A-Z]{1,6}[0-9]?(\.[A-Z]{1,3}){0,3}")
_DEBENTURE = re.compile(r"\.(DB|NT)(\.[A-Z])?$")
_ADJUSTED_ROOT = re.compile(r"([A-Z][A-Z.]*)[0-9]")
_CANADIAN_SUFFIX = re.compile(r"(?<![-.]U)(\.(TO|V|CN|NE)|:(CA|XTSE|XTSX)|-CT)$")
_US_LISTING = re.compile(r"^(NYSE|NASDAQ):|([.:]US|:(XNYS|XNAS|XASE|ARCX))$")
_FOREIGN_SUFFIX = re.compile(r"\.(L|LN|AX|HK|PA|DE|SW|AS|MI)$")
_MARKETS = {
    "CAD": "ca can canada cdn tsx tse tsxv cve cse neo mx cde xtse xtsx xcnq neoe xmod",
    "USD": "us usa nyse nasdaq amex arca nysearca bats cboe xnys xnas xase arcx xcbo nasdaqgs nasdaqgm nasdaqcm "
    "nyseamerican nysemkt newyork newyorkstockexchange unitedstates etatsunis",
    # These are abroad, and may have prices in several currencies.
    "": "lse xlon uk gb london xetra xetr xpar asx xasx xhkg sehk xtks xswx euronext euronextparis "
    "euronextamsterdam paris frankfurt tokyo hongkong hkex londonstockexchange londres",
}
_CURRENCY_OF_MARKET = {market: currency for currency, markets in _MARKETS.items() for market in markets.split()}


class Securities:
    """Finds a row's security: from its own cells, then from what is known beyond the file, then from other rows."""

    def __init__(self, knowledge: Knowledge, survey: Survey, assumptions: Assumptions) -> None:
        self._knowledge, self._survey, self._assumptions = knowledge, survey, assumptions
        self._spellings: dict[str, str] = {}

    def of(self, named: Named, product: ProductFacts | None) -> Security:
        """Return the security that a row holds or is on. Raises `BadValue`."""
        usual = product.underlying if product else None
        ticker = self._ticker(named, product)
        if product and product.record and usual:
            return usual
        if usual and ticker_key(usual.symbol) != ticker_key(ticker):
            usual = Security(ticker, usual.asset_class, usual.currency)
        stated = self._stated_currency(named, ticker)
        known = self._known(named, ticker, stated)
        asset_class = self._class(named, ticker, known, usual)
        if asset_class is AssetClass.CURRENCY:
            return Security(CURRENCY_PRODUCTS.get(ticker, ticker), asset_class, HOME_CURRENCY)
        symbol = self._spellings.setdefault(ticker_key(ticker), known[0].symbol if known else ticker)
        if symbol != ticker:
            self._assumptions.note(N_("Taken as two spellings of one ticker: {names}."), f"{ticker} = {symbol}")
        return Security(symbol, asset_class, stated or self._currency(named, ticker, known, usual))

    def _ticker(self, named: Named, product: ProductFacts | None) -> str:
        values, root = named.values, named.root
        usual = product.underlying if product else None
        if named.ticker and not (usual and product and named.ticker == product.root):
            if (
                usual
                and usual.asset_class is AssetClass.CURRENCY
                and CURRENCY_PRODUCTS.get(root or "")
                not in (
                    None,
                    named.ticker,
                )
            ):
                raise BadValue(Message("This does not agree with {name}.", name=root or ""), "underlying")
            return named.ticker
        if usual:
            return usual.symbol
        if named.month and named.kind is not Kind.FUTURE:
            return named.month.root
        if root:
            return self._ticker_of_root(named, root)
        # Where nothing else names what is held, a column of currencies does.
        is_unnamed = not (values["symbol"] or values["description"]) and values["currency"] not in (None, HOME_CURRENCY)
        if is_unnamed and named.asset_class in (None, AssetClass.CURRENCY):
            return str(values["currency"])
        if named.asset_class in DEBT and values["description"]:
            return str(values["description"]).upper()
        raise BadValue(Message("A value is required."), "underlying")

    def _ticker_of_root(self, named: Named, root: str) -> str:
        if named.kind is Kind.WARRANT:
            return re.sub(r"\.(WT|WS)(\.[A-Z])?$", "", root)
        if named.kind not in OPTIONS or self._knowledge.securities(root):
            return root
        if (adjusted := _ADJUSTED_ROOT.fullmatch(root)) and not self._survey.holds(root):
            self._assumptions.note(N_("Taken as adjusted contracts: {names}."), f"{root} ({adjusted[1]})")
            root = adjusted[1]
        if named.is_explicit or self._knowledge.securities(root):
            return root
        dotted = self._knowledge.securities(f"{root[:-1]}.{root[-1]}") if len(root) > 1 else ()
        ticker = self._survey.ticker_behind(root) or (dotted[0].symbol if dotted else root)
        if ticker != root:
            self._assumptions.note(N_("Taken as two spellings of one ticker: {names}."), f"{root} = {ticker}")
        return ticker

    def _known(self, named: Named, ticker: str, currency: str | None) -> list[Security]:
        """Return the listings that the row may mean, the best first. A currency and a share may have one code."""
        known = list(self._knowledge.securities(ticker))
        if named.asset_class:
            is_currency = named.asset_class is AssetClass.CURRENCY
            known = [each for each in known if (each.asset_class is AssetClass.CURRENCY) == is_currency]
        elif named.kind is None and ticker in CURRENCY_CODES:
            known = [each for each in known if each.asset_class is not AssetClass.CURRENCY]
        return sorted(known, key=lambda each: (each.currency != (currency or HOME_CURRENCY), each.symbol != ticker))

    def _class(self, named: Named, ticker: str, known: list[Security], usual: Security | None) -> AssetClass:
        stated, allowed = named.asset_class, _CLASS_OF_KIND.get(named.kind) if named.kind else None
        if allowed and stated not in (None, allowed) and named.is_explicit:
            cause = Message("A row of kind {kind} is of class {allowed}.", kind=str(named.kind), allowed=allowed)
            raise BadValue(cause, "class")
        recorded = next((each.asset_class for each in known if each.asset_class), None)
        if recorded and stated not in (None, recorded):
            return self._over_the_rows_class(named, ticker, recorded)
        if stated is AssetClass.INDEX_UNIT and not (named.is_explicit or recorded or allowed):
            return self._of_a_fund(ticker)
        if named.security_type is SecurityType.MUTUAL_FUND and not recorded:
            self._assumptions.note(N_("Mutual funds are margined as shares: {names}."), ticker)
        return recorded or allowed or stated or (usual and usual.asset_class) or self._inferred_class(named, ticker)

    def _over_the_rows_class(self, named: Named, ticker: str, recorded: AssetClass) -> AssetClass:
        """Return the class on record in place of a kindred one in the row, or raise `BadValue` if they are not akin.

        Brokers call a fund or an index option Equity, and a bill a bond.
        """
        kin = ({AssetClass.EQUITY, AssetClass.INDEX_UNIT}, {*DEBT}, {AssetClass.EQUITY, AssetClass.INDEX})
        if {named.asset_class, recorded} not in kin[: 3 if named.kind in CONTRACTS else 2]:
            cause = Message("{name} is known to be of the class {known}.", name=quoted(ticker), known=str(recorded))
            raise BadValue(cause, "class")
        self._assumptions.note(N_("The class on record is used, not the file's: {names}."), f"{ticker} ({recorded})")
        return recorded

    def _of_a_fund(self, ticker: str) -> AssetClass:
        """Return a fund's class: index units if it has a margin rate, or else a share, as is always allowed."""
        units = Security(ticker, AssetClass.INDEX_UNIT)
        if self._survey.of(ticker).has_rate or self._knowledge.facts(units).get("margin_rate") is not None:
            return AssetClass.INDEX_UNIT
        self._assumptions.note(N_("Funds with no margin rate are margined as shares: {names}."), ticker)
        return AssetClass.EQUITY

    def _inferred_class(self, named: Named, ticker: str) -> AssetClass:
        if CURRENCY_PRODUCTS.get(ticker, ticker) in CURRENCY_CODES and named.kind is not None:
            return AssetClass.CURRENCY
        answer = self._knowledge.answer(ticker, "class")
        if isinstance(answer, AssetClass):
            return answer
        said = self._survey.of(ticker).classes - {AssetClass.CURRENCY}
        if said == {AssetClass.INDEX_UNIT}:
            return self._of_a_fund(ticker)
        if len(said) == 1:
            return said.pop()
        values = named.values
        if values["issuer_type"] or values["bond_maturity"] or values["face_value"]:
            return AssetClass.BOND
        if (
            said
            or named.kind in FUTURES
            or _DEBENTURE.search(ticker_key(ticker))
            or not _PLAIN_TICKER.fullmatch(ticker_key(ticker))
        ):
            cause = Message("Say what {name} is: a share, an index, a bond or another class.", name=quoted(ticker))
            raise MissingFact(cause, "class", ticker)
        if named.kind is None and re.search(r"\.(WT|WS|RT)(\.[A-Z])?$", ticker_key(ticker)):
            self._assumptions.caution(N_("Taken as shares, though named like warrants or rights: {names}."), ticker)
        self._assumptions.note(N_("Taken as shares, since no class is given: {names}."), ticker)
        return AssetClass.EQUITY

    def _stated_currency(self, named: Named, ticker: str) -> str | None:
        values = named.values
        if named.asset_class is AssetClass.CURRENCY:
            return None
        market = _CURRENCY_OF_MARKET.get(fold(values["listed_on"] or ""))
        if market is None and _US_LISTING.search(ticker):
            market = "USD"
        # In the file format's own columns, prices are in Canadian dollars unless a currency is given.
        is_plain = named.is_explicit and not values["symbol"] and not self._knowledge.securities(ticker)
        if currency := values["currency"] or (HOME_CURRENCY if is_plain and market else None):
            if currency == HOME_CURRENCY and market not in (None, HOME_CURRENCY):
                template = N_("Listed abroad, yet priced in Canadian dollars. Check the currency: {names}.")
                self._assumptions.caution(template, ticker)
            return str(currency)
        if _CANADIAN_SUFFIX.search(ticker):
            return HOME_CURRENCY
        if market and market != HOME_CURRENCY:
            self._assumptions.note(N_("The currency is taken from the exchange: {names}."), f"{ticker} ({market})")
        return market or None

    def _currency(self, named: Named, ticker: str, known: list[Security], usual: Security | None) -> str:
        currency = next((each.currency for each in known if each.currency), None)
        currency = currency or self._knowledge.answer(ticker, "currency")
        if currency is None and not named.is_explicit:
            said = self._survey.of(ticker).currencies
            currency = min(said) if len(said) == 1 else usual.currency if usual else None
        if currency is None:
            abroad = _CURRENCY_OF_MARKET.get(fold(named.values["listed_on"] or "")) == ""
            if abroad or (
                not named.is_explicit and (_FOREIGN_SUFFIX.search(ticker) or ticker_key(ticker)[-2:] == ".U")
            ):
                raise MissingFact(
                    Message("Say in which currency {name} is priced.", name=quoted(ticker)), "currency", ticker
                )
            if not named.is_explicit:
                self._assumptions.note(
                    N_("Taken as priced in Canadian dollars, since no currency is given: {names}."), ticker
                )
        elif currency != HOME_CURRENCY:
            self._assumptions.note(N_("The currency is not on the row: {names}."), f"{ticker} ({currency})")
        return str(currency or HOME_CURRENCY)
