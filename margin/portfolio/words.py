"""The words that files use for a type of security, a type of account and a currency."""

import re
from enum import StrEnum
from typing import NamedTuple

from margin.rules.account import AccountType
from margin.rules.instruments import AssetClass
from rates.groups.currencies import GROUPS
from tabular.cells import fold, words
from tabular.columns import Choice
from tabular.notation import Notation
from tabular.problems import BadValue, quoted
from tabular.wording import Message

HOME_CURRENCY = "CAD"


class Kind(StrEnum):
    CALL = "call"
    PUT = "put"
    ASSET = "asset"
    CASH = "cash"
    FUTURE = "future"
    FORWARD = "forward"
    WARRANT = "warrant"
    FUTURE_CALL = "future_call"
    FUTURE_PUT = "future_put"
    COMMITMENT = "commitment"
    MEMBER = "member"  # not a position: one share of a basket
    SPECIAL = "special"  # not a position: a special requirement on a class or an account


class SecurityType(StrEnum):
    """What a broker calls a holding. It tells part of the kind, or part of the class, or both."""

    SHARE = "share"
    ETF = "etf"
    MUTUAL_FUND = "mutual_fund"
    BOND = "bond"
    TREASURY_BILL = "treasury_bill"
    OPTION = "option"
    INDEX_OPTION = "index_option"
    FUTURES_OPTION = "futures_option"
    CURRENCY = "currency"
    UNSUPPORTED = "unsupported"


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


_KIND_NAMES = {
    Kind.CALL: _names("c, calls, call option, options d'achat, achat"),
    Kind.PUT: _names("p, puts, put option, options de vente, vente"),
    Kind.ASSET: _names("stock, share, shares, basket, underlying, spot, sous-jacent, action, actions, panier, titre"),
    Kind.CASH: _names(
        "espèces, liquidités, solde, cash balance, cash and money market, cash & cash investments, "
        "cash and equivalents, cash & equivalents, cash and cash equivalents, cash & cash equivalents, "
        "encaisse et équivalents"
    ),
    Kind.FUTURE: _names("futures, futures contract, fut, contrats à terme"),
    Kind.FORWARD: _names("fwd, contrat à livrer, contrat de change à terme"),
    Kind.WARRANT: _names("warrants, war, rights, bons de souscription, droits de souscription"),
    Kind.FUTURE_CALL: ("futures call",),
    Kind.FUTURE_PUT: ("futures put",),
    Kind.COMMITMENT: ("underwriting", "prise ferme"),
    Kind.MEMBER: ("constituent",),
    Kind.SPECIAL: ("special requirement",),
}
_KINDS_IN_FRENCH = {
    Kind.CALL: "option d’achat",
    Kind.PUT: "option de vente",
    Kind.ASSET: "actif",
    Kind.CASH: "encaisse",
    Kind.FUTURE: "contrat à terme",
    Kind.FORWARD: "contrat à terme de gré à gré",
    Kind.WARRANT: "bon de souscription",
    Kind.FUTURE_CALL: "option d’achat sur contrat à terme",
    Kind.FUTURE_PUT: "option de vente sur contrat à terme",
    Kind.COMMITMENT: "engagement",
    Kind.MEMBER: "composante",
    Kind.SPECIAL: "exigence particulière",
}
_CLASS_NAMES = {
    AssetClass.CURRENCY: ("fx", "devises"),
    AssetClass.EQUITY: ("stock", "share", "shares", "actions"),
    AssetClass.INDEX: ("ind", "indices"),
    AssetClass.INDEX_UNIT: ("part liée à un indice",),
    AssetClass.BOND: ("obligations",),
    AssetClass.TREASURY_BILL: ("t-bill", "bill"),
    AssetClass.INTEREST_RATE: (),
}
_CLASSES_IN_FRENCH = {
    AssetClass.CURRENCY: "devise",
    AssetClass.EQUITY: "action",
    AssetClass.INDEX: "indice",
    AssetClass.INDEX_UNIT: "part indicielle",
    AssetClass.BOND: "obligation",
    AssetClass.TREASURY_BILL: "bon du Trésor",
    AssetClass.INTEREST_RATE: "taux d’intérêt",
}
_SECURITY_NAMES = {
    SecurityType.SHARE: _names(
        "equity, equities, stock, stocks, shares, stk, common, common stock, common share, common shares, preferred, "
        "preferred stock, preferred share, preferred shares, adr, cdr, reit, trust unit, trust units, actions, "
        "action ordinaire, actions ordinaires, action privilégiée, actions privilégiées, canadian equities, "
        "us equities, foreign equities, actions canadiennes, actions américaines, actions étrangères, "
        "canadian equity, us equity, foreign equity, international equity, actions et fonds d'actions"
    ),
    SecurityType.ETF: _names(
        "etfs, exchange traded fund, exchange traded funds, etfs & closed end funds, closed end fund, "
        "fonds négocié en bourse, fonds négociés en bourse"
    ),
    SecurityType.MUTUAL_FUND: _names(
        "fund, funds, mutual funds, mf, money market fund, fonds, fonds communs, fonds commun de placement, "
        "fonds communs de placement"
    ),
    SecurityType.BOND: _names("bonds, bnd, fixed income, debenture, débenture, obligations, revenu fixe"),
    SecurityType.TREASURY_BILL: _names("treasury bills, t-bill, t-bills, bill, bills, bons du Trésor"),
    SecurityType.OPTION: _names(
        "options, opt, equity option, equity options, stock option, equity and index options, option sur actions, "
        "options sur actions"
    ),
    SecurityType.INDEX_OPTION: _names("index options, options sur indice"),
    SecurityType.FUTURES_OPTION: _names(
        "future option, futures options, options on futures, option on futures, fop, options sur contrats à terme"
    ),
    SecurityType.CURRENCY: _names("currencies, forex, fx, foreign currency, devises"),
    SecurityType.UNSUPPORTED: _names(
        "crypto, cryptocurrency, cryptomonnaie, precious metal, métaux précieux, commodity, cmdty, cfd, gic, cpg"
    ),
}
_SECURITIES_IN_FRENCH = {
    SecurityType.SHARE: "action",
    SecurityType.ETF: "FNB",
    SecurityType.MUTUAL_FUND: "fonds commun",
    SecurityType.BOND: "obligation",
    SecurityType.TREASURY_BILL: "bon du Trésor",
    SecurityType.INDEX_OPTION: "option sur indice",
    SecurityType.FUTURES_OPTION: "option sur contrat à terme",
    SecurityType.CURRENCY: "devise",
}


class _Either(Choice):
    """A choice that also takes another's words, since files do not keep kinds, classes and types apart."""

    def __init__(self, own: Choice, *others: Choice) -> None:
        super().__init__(own.names, own._french)
        for other in others:
            self._values, self._french = other._values | self._values, {**other._french, **self._french}


_kinds = Choice(_KIND_NAMES, _KINDS_IN_FRENCH)
ASSET_CLASSES = Choice(_CLASS_NAMES, _CLASSES_IN_FRENCH)
_securities = Choice(_SECURITY_NAMES, _SECURITIES_IN_FRENCH)
KINDS = _Either(_kinds, _securities)
CLASSES = _Either(ASSET_CLASSES, _securities, _kinds)
SECURITY_TYPES = _Either(_securities, _kinds, ASSET_CLASSES)

#: The desk's own types of account, each with the side of the rules that it falls on.
SIDE_OF_ACCOUNT_TYPE = {
    AccountType.CLIENT: AccountType.CLIENT,
    AccountType.FIRM: AccountType.FIRM,
    **dict.fromkeys(("client_margin", "client_cash", "registered"), AccountType.CLIENT),
    **dict.fromkeys(("inventory", "market_maker", "permit_holder", "sponsor"), AccountType.FIRM),
}
_REGISTERED = (
    "rrsp rsp srrsp rrif rif tfsa resp rdsp fhsa lira lif lrsp ira roth reer ferr celi celiapp reee reei cri frv"
)
# The first of these that is among a cell's words gives its type: "Joint margin (USD)" is a margin account.
_TYPE_BY_WORD = {
    **dict.fromkeys(_REGISTERED.split(), "registered"),
    **dict.fromkeys(("margin", "marge"), "client_margin"),
    **dict.fromkeys(("cash", "comptant"), "client_cash"),
    **dict.fromkeys(("individual", "joint", "personal", "individuel", "conjoint", "personnel"), AccountType.CLIENT),
}
_OF_THE_FIRM = {"firm", "firme", "house", "inventory", "inventaire", "proprietary", "prop", "maker", "principal"}


class AccountTypes(Choice):
    def __init__(self) -> None:
        super().__init__(
            {
                AccountType.CLIENT: _names("customer, non-registered, non enregistré"),
                AccountType.FIRM: _names("house, participant, participant agréé, proprietary"),
                "client_margin": ("client, marge", "client, sur marge"),
                "client_cash": (),
                "registered": (),
                "inventory": ("firm inventory",),
                "market_maker": ("teneur de marché",),
                "permit_holder": ("restricted permit holder", "détenteur d'un permis restreint"),
                "sponsor": (),
            },
            french={
                AccountType.FIRM: "firme",
                "client_margin": "marge",
                "client_cash": "comptant",
                "registered": "enregistré",
                "inventory": "inventaire",
                "market_maker": "mainteneur de marché",
                "permit_holder": "détenteur de permis restreint",
                "sponsor": "commanditaire",
            },
        )

    def read(self, text: str, notation: Notation, column: str) -> str:
        said = set(words(text))
        found = self._values.get(fold(text))
        if found is None and said.isdisjoint(_OF_THE_FIRM):
            found = next((value for word, value in _TYPE_BY_WORD.items() if word in said), None)
        if found is None:
            raise BadValue(self.refusal(text))
        return str(found) if type(found) is str else found


#: ISO codes that a file may use as a symbol for cash. Those that are also well-known tickers (ALL, TOP) are left out.
CURRENCY_CODES = frozenset(
    {HOME_CURRENCY, *GROUPS, *("BRL", "CNH", "CNY", "IDR", "ILS", "INR", "KRW", "RUB", "THB", "TWD", "ZAR")}
)
_CURRENCY_NAMES = {
    **dict.fromkeys(
        _names("CAN, CDN, CA, C$, CA$, $CA, $ CA, CAD$, CAN$, $CAN, $ CAN, CANADIAN DOLLAR"), HOME_CURRENCY
    ),
    **dict.fromkeys(_names("US, US$, $US, $ US, USD$, U$, É.-U., $ É.-U., US DOLLAR"), "USD"),
    **dict.fromkeys(_names("CANADIAN DOLLARS, DOLLAR CANADIEN, DOLLARS CANADIENS"), HOME_CURRENCY),
    **dict.fromkeys(
        _names("US DOLLARS, U.S. DOLLAR, U.S. DOLLARS, DOLLAR US, DOLLARS US, DOLLAR AMÉRICAIN, DOLLARS AMÉRICAINS"),
        "USD",
    ),
    **dict.fromkeys(_names("€, EURO, EUROS"), "EUR"),
    **dict.fromkeys(_names("£, STERLING, POUND STERLING, POUNDS STERLING, LIVRE STERLING, LIVRES STERLING"), "GBP"),
    **dict.fromkeys(_names("JAPANESE YEN, YEN JAPONAIS"), "JPY"),
    **dict.fromkeys(_names("SWISS FRANC, SWISS FRANCS, FRANC SUISSE, FRANCS SUISSES"), "CHF"),
}

_CURRENCY_WORDS = {
    "US": "USD",
    "AMERICAIN": "USD",
    "AMERICAINS": "USD",
    "EURO": "EUR",
    "EUROS": "EUR",
    "STERLING": "GBP",
}


class Hundredths(NamedTuple):
    """A currency whose prices are quoted in hundredths, as London's are in pence."""

    currency: str

    def __str__(self) -> str:
        return f"{self.currency}/100"


# The case matters: GBp is pence, and GBP pounds.
_HUNDREDTHS = {
    **dict.fromkeys(("GBp", "GBX", "GBx", "gbx", "pence", "Pence"), Hundredths("GBP")),
    **dict.fromkeys(("ZAc", "ZAC", "ZAX"), Hundredths("ZAR")),
    "ILA": Hundredths("ILS"),
}


def currency_named(text: str) -> str | Hundredths | None:
    """Return the currency that a text surely names, or None."""
    code = _CURRENCY_NAMES.get(text.upper(), text.upper())
    return _HUNDREDTHS.get(text) or (code if code in CURRENCY_CODES else None)


def currencies_mentioned(text: str) -> set[str]:
    """Return the currencies that a phrase speaks of, such as "U.S. dollar cash"."""
    said = {word.upper() for word in words(re.sub(r"(?i)\bU\.S\b", "US", text))}
    return said & CURRENCY_CODES | {code for word, code in _CURRENCY_WORDS.items() if word in said}


class Currency:
    """Reads a currency's code, or `Hundredths` of one."""

    def read(self, text: str, notation: Notation, column: str) -> str | Hundredths:
        if found := currency_named(text):
            return found
        if not re.fullmatch(r"[A-Za-z]\w{1,23}", text):
            raise BadValue(Message("“{text}” is not a currency code such as USD.", text=quoted(text)))
        return text.upper()
