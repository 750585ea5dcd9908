"""A rule applies a formula to a strategy, under an article, for one type of account and some classes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from margin.rules.account import AccountType
from margin.rules.amounts import Amount, Figure, excess, greater
from margin.rules.contract import Contract
from margin.rules.instruments import AssetClass
from margin.rules.legs import FIGURES, Leg, Role
from margin.rules.parameters import Parameter, Source, Unit

Mask: TypeAlias = NDArray[np.bool_]


class Numbers(Protocol):
    def __getitem__(self, name: str) -> Decimal: ...

    def get(self, name: str) -> Decimal | None: ...


class Setting(NamedTuple):
    """The day of the calculation, and the rulebook's parameters."""

    day: date
    numbers: Numbers


class LegColumn(Protocol):
    """One leg of many candidate offsets. `each` reads a value from it, and returns an array with one per candidate."""

    @property
    def role(self) -> Role: ...

    def each(self, read: Callable[[Contract, Setting], Any]) -> NDArray[Any]: ...


@dataclass(frozen=True)
class Condition:
    text: str
    holds: Callable[[Sequence[LegColumn]], Mask]
    parameters: tuple[str, ...] = ()
    early: bool = False  # it can already rule out a candidate from its first legs


@dataclass(frozen=True)
class Charge:
    """What a formula demands. `in_equity` is the part of the stated amount that the account's equity already bears."""

    stated: Amount
    reading: str
    in_equity: Amount | None = None
    further_readings: tuple[str, ...] = ()

    def requirement(self, stated: Amount) -> Amount:
        return stated if self.in_equity is None else excess(stated, self.in_equity)

    def at_least(self, minimum: Amount) -> Self:
        """The same charge, with a floor on its requirement."""
        floor = minimum if self.in_equity is None else minimum + self.in_equity
        return replace(self, stated=greater(self.stated, floor))

    def plus(self, extra: Amount) -> Self:
        """The same charge, with an amount added to its requirement."""
        base = self.stated if self.in_equity is None else greater(self.stated, self.in_equity)
        return replace(self, stated=base + extra)

    def noting(self, reading: str) -> Self:
        return replace(self, further_readings=(*self.further_readings, reading))


Formula: TypeAlias = Callable[..., Charge]
Basis: TypeAlias = Callable[[Formula], Formula]  # whether an article states the short options' value


class Strategy:
    """What is held: the roles of the legs, by name, in the order in which a formula takes them."""

    def __init__(self, code: str, title: str, *conditions: Condition, **roles: Role) -> None:
        self.code = code
        self.title = title
        self.conditions = conditions
        self.legs = tuple(
            Leg(name if len(roles) > 1 else "", role, place) for place, (name, role) in enumerate(roles.items())
        )


STATED = Figure("stated", "stated")


@dataclass(frozen=True, eq=False)
class Rule:
    code: str
    article: str
    title: str
    account_type: AccountType
    classes: tuple[AssetClass, ...]
    legs: tuple[Leg, ...]
    conditions: tuple[Condition, ...]
    charge: Charge
    source: Source
    parameters: tuple[str, ...] = ()  # parameters that its figures depend on, though its formula does not name them
    by_value: bool = False  # its two legs offset in equal market values, not in equal quantities

    @cached_property
    def formula(self) -> str:
        return str(self.charge.stated)

    @cached_property
    def requirement(self) -> Amount:
        """The requirement, in terms of the stated amount."""
        return self.charge.requirement(STATED)

    @cached_property
    def requirement_formula(self) -> str:
        return str(self.requirement)

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        read = dict.fromkeys([*self.charge.stated.figures(), *self.requirement.figures()])
        return tuple(figure for figure in read if figure is not STATED)

    @cached_property
    def repeats_a_role(self) -> bool:
        """Whether two legs have the same role, so that one series may fill both, as in a butterfly's body."""
        return len({leg.role for leg in self.legs}) < len(self.legs)

    @cached_property
    def terms(self) -> tuple[tuple[str, str, int | None, bool], ...]:
        """For each figure: its code, its name, its leg, and whether it grows with the number of contracts."""
        return tuple(
            (each.code, each.name, each.leg, each.leg is not None and FIGURES[each.name].unit is Unit.MONEY)
            for each in self.figures
        )


@dataclass(frozen=True)
class Proviso:
    """A sentence that changes the formula of several rules wherever its condition holds."""

    code: str
    condition: Condition
    concerns: Callable[[Rule], bool]
    amend: Callable[[Charge, Sequence[Leg]], Charge]

    def applied_to(self, rule: Rule) -> Rule:
        return replace(
            rule,
            code=f"{rule.code}.{self.code}",
            conditions=(*rule.conditions, self.condition),
            charge=self.amend(rule.charge, rule.legs),
        )


@dataclass(frozen=True)
class Section:
    """Rules that share a type of account, classes, conditions and a source."""

    account_type: AccountType
    classes: tuple[AssetClass, ...]
    conditions: tuple[Condition, ...] = ()
    source: Source = Source.CIRCULAR
    parameters: tuple[str, ...] = ()

    @property
    def for_clients(self) -> bool:
        return self.account_type is AccountType.CLIENT

    def where(self, *conditions: Condition) -> Self:
        return replace(self, conditions=(*self.conditions, *conditions))

    def of(self, *classes: AssetClass) -> Self:
        return replace(self, classes=classes)

    def citing(self, source: Source) -> Self:
        return replace(self, source=source)

    def resting_on(self, *parameters: Parameter) -> Self:
        return replace(self, parameters=tuple(parameter.name for parameter in parameters))

    def rules(
        self,
        article: str,
        strategies: Strategy | Iterable[Strategy],
        formula: Formula,
        *conditions: Condition,
        variant: str = "",
    ) -> list[Rule]:
        """Return one rule for each strategy.

        `variant` is added to the rule's code, to tell apart the formulas that one article has for one strategy.
        """
        return [
            Rule(
                code=f"{strategy.code}.{variant}" if variant else strategy.code,
                article=article,
                title=strategy.title,
                account_type=self.account_type,
                classes=self.classes,
                legs=strategy.legs,
                conditions=(*strategy.conditions, *self.conditions, *conditions),
                charge=formula(*strategy.legs),
                source=self.source,
                parameters=self.parameters,
            )
            for strategy in ([strategies] if isinstance(strategies, Strategy) else strategies)
        ]
