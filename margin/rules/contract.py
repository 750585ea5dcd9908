"""One contract's figures, long or short: what formulas and conditions read. They are the same in every account."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from margin.rules.account import AccountType, Cover
from margin.rules.instruments import Instrument, Underlying
from margin.rules.legs import Role
from tabular.wording import Message

ZERO = Decimal(0)


@dataclass(slots=True, eq=False)
class Contract:
    """The figures of one contract, or of one unit of a holding, a basket or a commitment.

    A figure is None when its inputs are not known.
    """

    instrument: Instrument
    underlying: Underlying
    account_type: AccountType
    role: Role
    size: Fraction  # how much of the underlying (of the index, for its units) it stands for
    expiry: date | None
    value: Decimal = ZERO
    underlying_value: Decimal = ZERO
    exercise_value: Decimal = ZERO
    in_the_money: Decimal = ZERO
    out_of_the_money: Decimal = ZERO
    leverage: Decimal = Decimal(1)
    margin_rate: Decimal | None = None
    normal_margin: Decimal | None = None
    own_rate: Decimal | None = None
    incremental_margin: Decimal | None = ZERO
    incremental_rate: Decimal | None = ZERO
    least_margin: Decimal = ZERO
    units_value: Decimal = ZERO
    bid_value: Decimal = ZERO
    bid_share: Decimal = ZERO
    futures_value: Decimal = ZERO
    matched_value: Decimal = ZERO  # of debt or of futures on it: the market value that an offset matches
    outright_margin: Decimal | None = None
    spread_margin: Decimal | None = None
    scanned_loss: Decimal | None = None
    cover: Cover | None = None
    gross_margined: bool = False  # a client's futures that the clearing house margins apart from any security
    notes: tuple[Message, ...] = ()  # for every account that holds it
    qualifies: bool = True  # false only for a basket that strays too far from its index
    in_currency_position: bool = False  # a unit of the net currency position, which article 7210 charges
    stated: Decimal = ZERO  # this and `requirement` are the contract's margin when it is not paired
    requirement: Decimal = ZERO
