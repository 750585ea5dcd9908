"""An account as the engine sees it: everything that its figure depends on, but the rulebook and the date."""

from dataclasses import KW_ONLY, dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from margin.rules.instruments import Instrument, Right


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
    """`quantity` is negative when short. `cover` says that a valid cover supports every one of these contracts."""

    instrument: Instrument
    quantity: Decimal
    cover: Cover | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class SpecialRequirement:
    """What the Bourse adds to the ordinary requirement (9601 e, 9651 e).

    It falls on the options that match every criterion given: an underlying makes it a class, a right, strike and
    expiry make it a series, and none makes it the whole account.
    """

    reference: str = ""  # of the Bourse's decision
    underlying: str = ""
    right: Right | None = None
    strike: Decimal | None = None
    expiry: date | None = None
    side: Side | None = None
    per_contract: Decimal = Decimal(0)
    rate: Decimal = Decimal(0)  # of the underlying's market value
    amount: Decimal = Decimal(0)  # once, if any option matches


@dataclass(frozen=True, slots=True)
class Account:
    name: str
    account_type: AccountType
    positions: tuple[Position, ...] = ()
    cash: Decimal = Decimal(0)  # Canadian dollars
    _: KW_ONLY
    counterparty: Counterparty = Counterparty.OTHER  # so a client of unknown type is never exempt
    hedger: bool = False  # for the exchange's table of futures margins
    special_requirements: tuple[SpecialRequirement, ...] = ()
    alternative_method: bool = False  # the participant's election under 7210 3
    exclude_non_allowable: bool = False  # and under 7210 1 G)
