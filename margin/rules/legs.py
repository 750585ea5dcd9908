"""The parts that positions play in a rule, and the figures that a formula can read from them."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

from margin.rules.amounts import Figure
from margin.rules.parameters import Term, Unit
from tabular.wording import N_


class Role(Enum):
    LONG_CALL = auto()
    SHORT_CALL = auto()
    LONG_PUT = auto()
    SHORT_PUT = auto()
    COVERED_CALL = auto()
    COVERED_PUT = auto()
    LONG_HOLDING = auto()
    SHORT_HOLDING = auto()
    LONG_WARRANT = auto()
    SHORT_WARRANT = auto()
    LONG_FUTURE = auto()
    SHORT_FUTURE = auto()
    LONG_FUTURE_CALL = auto()
    SHORT_FUTURE_CALL = auto()
    LONG_FUTURE_PUT = auto()
    SHORT_FUTURE_PUT = auto()
    COMMITMENT = auto()

    @cached_property
    def is_short(self) -> bool:
        return self.name.startswith(("SHORT", "COVERED"))

    @property
    def is_call(self) -> bool:
        return self.name.endswith(("CALL", "WARRANT"))

    @property
    def is_option(self) -> bool:
        return self in (Role.LONG_CALL, Role.SHORT_CALL, Role.LONG_PUT, Role.SHORT_PUT)

    @property
    def is_holding(self) -> bool:
        return self in (Role.LONG_HOLDING, Role.SHORT_HOLDING)


FIGURES: dict[str, Term] = {}


class _Readable:
    """Declares a figure of a leg. The engine's `Contract` has a field of the same name."""

    def __init__(self, label: str, unit: Unit = Unit.MONEY) -> None:
        self.term = Term(label, unit)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        FIGURES[name] = self.term

    def __get__(self, leg: "Leg", owner: Any = None) -> Figure:
        return Figure(f"{leg.name}_{self.name}" if leg.name else self.name, self.name, leg.place)


@dataclass(frozen=True)
class Leg:
    """One leg of a strategy. Its amounts are in Canadian dollars, for equal quantities of the underlying."""

    name: str  # empty when it stands alone
    role: Role
    place: int

    value = _Readable(N_("Market value"))
    underlying_value = _Readable(N_("Market value of the underlying"))
    exercise_value = _Readable(N_("Aggregate exercise value"))
    in_the_money = _Readable(N_("In-the-money amount"))
    out_of_the_money = _Readable(N_("Out-of-the-money amount"))
    leverage = _Readable(N_("Leverage of the fund"), Unit.NUMBER)
    margin_rate = _Readable(N_("Normal margin rate"), Unit.RATE)
    normal_margin = _Readable(N_("Normal margin on the underlying"))
    own_rate = _Readable(N_("Margin rate of the security itself"), Unit.RATE)
    incremental_margin = _Readable(N_("Incremental margin of the basket"))
    incremental_rate = _Readable(N_("Incremental margin rate of the basket"), Unit.RATE)
    least_margin = _Readable(N_("Least margin on a short sale"))
    units_value = _Readable(N_("Market value of the index units"))
    bid_value = _Readable(N_("Amount offered in the take-over bid"))
    bid_share = _Readable(N_("Share of the securities that the bid seeks"), Unit.RATE)
    futures_value = _Readable(N_("Value of the futures"))
    matched_value = _Readable(N_("Market value that is offset"))
    outright_margin = _Readable(N_("Exchange's margin"))
    spread_margin = _Readable(N_("Exchange's margin on a spread"))
    scanned_loss = _Readable(N_("Worst loss in the scan"))
    stated = _Readable(N_("Amount stated for the position alone"))

    @property
    def is_call(self) -> bool:
        return self.role.is_call


LEG_NAMES = {
    "long": N_("long leg"),
    "short": N_("short leg"),
    "call": N_("call"),
    "put": N_("put"),
    "long_call": N_("long call"),
    "short_call": N_("short call"),
    "long_put": N_("long put"),
    "short_put": N_("short put"),
    "holding": N_("position in the underlying"),
    "basket": N_("basket"),
    "units": N_("index units"),
    "future": N_("futures position"),
    "warrant": N_("warrant"),
    "commitment": N_("commitment"),
    "low_wing": N_("lower wing"),
    "low_body": N_("lower half of the body"),
    "high_body": N_("upper half of the body"),
    "high_wing": N_("upper wing"),
    "other_long": N_("other long leg"),
    "other_short": N_("other short leg"),
}

# The tracking-error rate is the only figure that belongs to a pair of products rather than to one leg.
TRACKING_RATE = Figure("tracking_rate", "tracking_rate")
