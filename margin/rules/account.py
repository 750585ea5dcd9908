"""An account as the engine sees it: everything that its margin depends on, except the rulebook and the date."""

from dataclasses import KW_ONLY, dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Self

from margin.rules.instruments import AssetClass, Clearing, FutureOption, Holding, Instrument, Option, Right, Underlying


class AccountType(StrEnum):
    CLIENT = "client"  # owes margin
    FIRM = "firm"  # inventory, market maker or sponsor: is charged capital


class Counterparty(StrEnum):
    ACCEPTABLE_INSTITUTION = "acceptable_institution"
    ACCEPTABLE_COUNTERPARTY = "acceptable_counterparty"
    REGULATED_ENTITY = "regulated_entity"
    OTHER = "other"


class Cover(StrEnum):
    ESCROW = "escrow"
    GUARANTEE = "guarantee"


class Side(StrEnum):
    LONG = "long"
    SHORT = "short"


@dataclass(frozen=True, slots=True)
class Position:
    """A quantity of one instrument, negative when short.

    If `cover` is set, it supports every one of these contracts.
    """

    instrument: Instrument
    quantity: Decimal
    cover: Cover | None = None


def is_covered(position: Position) -> bool:
    """Return whether the position's cover counts. It must be on a short option, and a guarantee on a listed put."""
    option = position.instrument
    if position.cover is None or not isinstance(option, Option):
        return False
    is_listed_put = not option.is_call and option.clearing is not Clearing.OVER_THE_COUNTER
    return position.quantity < 0 and (position.cover is not Cover.GUARANTEE or is_listed_put)


@dataclass(frozen=True, slots=True)
class ProductTerms:
    """The terms that tell apart two options with the same underlying, right, strike and expiry."""

    unit: Decimal
    currency: str = ""  # in which it is priced, if not Canadian dollars
    on_futures: bool = False
    clearing: Clearing = Clearing.CDCC
    european: bool = False
    sponsored: bool = False
    cash_settled: bool = False

    @classmethod
    def of(cls, option: Option | FutureOption) -> Self:
        currency = option.underlying.currency.symbol if option.underlying.currency else ""
        if isinstance(option, FutureOption):
            return cls(option.unit, currency, on_futures=True)
        return cls(
            option.unit, currency, False, option.clearing, option.is_european, option.sponsored, option.cash_settled
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class SpecialRequirement:
    """What the Bourse adds to the ordinary requirement (9601 e, 9651 e).

    It falls on the options that match every criterion given: an underlying makes it a class, a right, strike, expiry
    and product make it a series, and none makes it the whole account.
    """

    reference: str = ""  # of the Bourse's decision
    underlying: str = ""
    right: Right | None = None
    strike: Decimal | None = None
    expiry: date | None = None
    product: ProductTerms | None = None
    side: Side | None = None
    per_contract: Decimal = Decimal(0)
    rate: Decimal = Decimal(0)  # of the underlying's market value
    amount: Decimal = Decimal(0)  # once, if any option matches

    def on_series(self, option: Option | FutureOption) -> Self:
        return replace(
            self,
            underlying=option.underlying.symbol,
            right=option.right,
            strike=option.strike,
            expiry=option.expiry,
            product=ProductTerms.of(option),
        )


@dataclass(frozen=True, slots=True)
class Relief:
    """The part of a guarantor's excess margin that is set aside for one account (5824)."""

    guarantor: str
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Account:
    name: str
    account_type: AccountType
    positions: tuple[Position, ...] = ()
    cash: Decimal = Decimal(0)  # Canadian dollars
    _: KW_ONLY
    counterparty: Counterparty = Counterparty.OTHER  # so a client of unknown type is never exempt
    pays_in_full: bool = False  # a cash or registered account, to which the firm does not lend
    reliefs: tuple[Relief, ...] = ()
    hedger: bool = False  # for the exchange's table of futures margins
    gross_margin_exempt: bool = False  # its futures are excluded from the domestic gross customer margin model
    special_requirements: tuple[SpecialRequirement, ...] = ()
    alternative_method: bool = False  # the participant's election under 7210 3
    exclude_non_allowable: bool = False  # the participant's election under 7210 1 G)
    base_currency: Underlying | None = None  # of a client's account that is not kept in Canadian dollars (7210 4 iii)
    third_party: bool = False  # it uses the firm's capital but holds another's positions, as for a permit holder


def debit_owed(account: Account) -> Decimal:
    """Return the debit of a cash or registered account, net of its foreign cash. It is owed whatever the margin."""
    return max(-cash_balance(account), Decimal(0)) if account.pays_in_full else Decimal(0)


def cash_balance(account: Account) -> Decimal:
    """Return an account's cash in every currency, in Canadian dollars."""
    balance = account.cash
    for position in account.positions:
        held = position.instrument
        if isinstance(held, Holding) and held.underlying.asset_class is AssetClass.CURRENCY and not held.maturity:
            balance += position.quantity * (held.underlying.price or 0)
    return balance
