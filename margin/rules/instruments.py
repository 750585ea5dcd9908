"""What an account can hold. Each instrument carries its own market data, so an account is a complete input.

Prices and strikes are dollars a unit, never cents. Rates are fractions: 3 % is 0.03. None means not known.
"""

from dataclasses import KW_ONLY, dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import TypeAlias

from margin.rules.debt.terms import NO_DEBT_TERMS, DebtTerms


class AssetClass(StrEnum):
    CURRENCY = "currency"
    EQUITY = "equity"
    INDEX = "index"
    INDEX_UNIT = "index_unit"
    BOND = "bond"
    TREASURY_BILL = "treasury_bill"
    INTEREST_RATE = "interest_rate"  # a short-term rate, held only through futures and options on them


class Right(StrEnum):
    CALL = "call"
    PUT = "put"


class Style(StrEnum):
    AMERICAN = "american"
    EUROPEAN = "european"


class Clearing(StrEnum):
    CDCC = "cdcc"
    OCC = "occ"
    OVER_THE_COUNTER = "otc"


class Exchange(StrEnum):
    """Where futures are listed. Article 7210 1) H) deems the two American exchanges recognized."""

    BOURSE = "bourse"
    CME = "cme"
    PBOT = "pbot"
    RECOGNIZED = "recognized"
    UNRECOGNIZED = "unrecognized"


class Eligibility(StrEnum):
    """Which of the rules' rates a share or a fund bears."""

    LISTED = "listed"  # in Canada or the United States, or unlisted and eligible (5311)
    FOREIGN_INDEX = "foreign_index"
    GUARANTEED = "guaranteed"
    FLOATING_PREFERRED = "floating_preferred"
    CONVERTIBLE = "convertible"
    CONTROL_BLOCK = "control_block"
    MUTUAL_FUND = "mutual_fund"
    MONEY_MARKET_FUND = "money_market_fund"
    NONE = "none"
    OTHER = "other"  # its rule is not built, as for an instalment receipt: only an entered rate applies


# A bond has no usual size, and a blank size is never taken as 1.
DEFAULT_UNITS = {
    AssetClass.CURRENCY: Decimal(10_000),
    AssetClass.EQUITY: Decimal(100),
    AssetClass.INDEX: Decimal(100),
    AssetClass.INDEX_UNIT: Decimal(100),
}


@dataclass(frozen=True, slots=True)
class TakeOverBid:
    """A binding cash bid whose conditions are all met."""

    price: Decimal
    share: Decimal = Decimal(1)  # of the outstanding shares


@dataclass(frozen=True, slots=True)
class Preferred:
    """The terms of a floating-rate preferred share."""

    common_rate: Decimal  # the margin rate of the issuer's common shares
    convertible_par: Decimal | None = None  # its par value, if it is convertible and not in default
    conversion_value: Decimal | None = None  # the market value of the common shares that one converts into


@dataclass(frozen=True, slots=True)
class Tracking:
    """A tracking-error rate against the underlying named in `against`, or against any other if that is empty."""

    rate: Decimal
    against: str = ""


@dataclass(frozen=True, slots=True)
class Underlying:
    symbol: str
    asset_class: AssetClass
    price: Decimal | None
    margin_rate: Decimal | None = None  # shares and bonds without one take the rulebook's normal rate
    _: KW_ONLY
    currency: "Underlying | None" = None  # in which it and its derivatives are priced, if not Canadian dollars
    group: int | None = None  # a currency's group, 1 to 4
    listed_future: bool = False  # a currency with futures on a recognized exchange (7210 3)
    reduced_margin: bool = False  # a share on the list of securities eligible for reduced margin
    eligibility: Eligibility = Eligibility.LISTED
    leverage: Decimal = Decimal(1)  # a leveraged fund's factor, negative if it is inverse
    preferred: Preferred | None = None
    bid: TakeOverBid | None = None
    sector: bool = False  # an index, or its units, that is not broad
    index: str = ""  # the symbol of the index that units follow
    units_per_index: Decimal = Decimal(1)  # how many units stand for the index once
    tracking: tuple[Tracking, ...] = ()
    maturity: date | None = None  # of a bond or a Treasury bill
    debt: DebtTerms = NO_DEBT_TERMS


@dataclass(frozen=True, slots=True)
class Option:
    underlying: Underlying
    right: Right
    strike: Decimal
    expiry: date
    unit: Decimal  # units of the underlying a contract
    price: Decimal | None
    _: KW_ONLY
    clearing: Clearing = Clearing.CDCC
    style: Style | None = None  # None: European on a currency or an index, else American
    sponsored: bool = False
    cash_settled: bool = False
    volatility: Decimal | None = None  # a year, for SPAN and TIMS; None: implied from the price

    @property
    def is_call(self) -> bool:
        return self.right is Right.CALL

    @property
    def is_european(self) -> bool:
        if self.style is None:
            return self.underlying.asset_class in (AssetClass.CURRENCY, AssetClass.INDEX)
        return self.style is Style.EUROPEAN


@dataclass(frozen=True, slots=True)
class Holding:
    """The underlying itself, in units: shares, bonds, a sum of currency, or a basket that matches its index."""

    underlying: Underlying
    maturity: date | None = None  # when a sum of currency falls due
    non_allowable: bool = False  # a firm's monetary asset that is not an allowable asset (7210 1 G)


@dataclass(frozen=True, slots=True)
class Forward:
    """Currency bought (or sold) for a later date, in units."""

    underlying: Underlying
    maturity: date
    price: Decimal | None  # the agreed rate, in units of the other currency
    against: Underlying | None = None  # the other currency, if not Canadian dollars


@dataclass(frozen=True, slots=True)
class ExchangeMargins:
    """A row of the exchange's table, in dollars a contract."""

    speculator: Decimal
    hedger: Decimal | None = None
    spread: Decimal | None = None  # for one long and one short contract together


@dataclass(frozen=True, slots=True)
class Future:
    """A futures contract. It is settled in cash every day, so it adds nothing to equity."""

    underlying: Underlying
    expiry: date
    unit: Decimal
    price: Decimal | None
    _: KW_ONLY
    margins: ExchangeMargins | None = None  # None: the underlying's entered margin rate, on the contract's value
    tracking: tuple[Tracking, ...] = ()
    exchange: Exchange = Exchange.BOURSE
    against: Underlying | None = None  # of currency futures: the currency of their price and margins, if foreign

    @property
    def is_recognized(self) -> bool:
        return self.exchange is not Exchange.UNRECOGNIZED


@dataclass(frozen=True, slots=True)
class FutureOption:
    """An option on one futures contract."""

    future: Future
    right: Right
    strike: Decimal
    expiry: date
    price: Decimal | None
    _: KW_ONLY
    margins: ExchangeMargins | None = None  # None: it is missing from the exchange's table
    volatility: Decimal | None = None

    @property
    def underlying(self) -> Underlying:
        return self.future.underlying

    @property
    def unit(self) -> Decimal:
        return self.future.unit

    @property
    def is_call(self) -> bool:
        return self.right is Right.CALL


@dataclass(frozen=True, slots=True)
class Warrant:
    """A right to buy `unit` shares at `strike` each. Its price is that of one warrant."""

    underlying: Underlying
    strike: Decimal
    expiry: date
    unit: Decimal
    price: Decimal | None
    _: KW_ONLY
    margin_rate: Decimal | None = None  # of its own; it can only raise what the rules ask


@dataclass(frozen=True, slots=True)
class Member:
    """A share's weight in an index and in a basket. Either may be zero."""

    symbol: str
    index_weight: Decimal
    basket_weight: Decimal
    margin_rate: Decimal | None
    rate_entered: bool = False  # the rate is a file's, and has not been checked against the rules' least


@dataclass(frozen=True, slots=True)
class Basket:
    """Shares held to follow an index, counted in multiples of the index. `members` lists the whole index."""

    underlying: Underlying
    members: tuple[Member, ...]


@dataclass(frozen=True, slots=True)
class Commitment:
    """An underwriter's commitment to take up index units, counted in units. It adds nothing to equity."""

    underlying: Underlying
    expiry: date  # the end of the underwriting period


Instrument: TypeAlias = Option | Holding | Forward | Future | FutureOption | Warrant | Basket | Commitment
