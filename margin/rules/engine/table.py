"""A batch's contracts as columns, so that a rule is applied once to all its candidates."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from margin.rules.account import AccountType
from margin.rules.amounts import Figure
from margin.rules.contract import Contract
from margin.rules.gaps import no_rate, no_rule
from margin.rules.instruments import AssetClass, Basket
from margin.rules.legs import FIGURES, TRACKING_RATE, Role
from margin.rules.normal_rates import tracking_rate
from margin.rules.parameters import Unit
from margin.rules.rule import Condition, Mask, Rule, Setting
from margin.rules.rulebook import Rulebook
from tabular.wording import Message

Indices: TypeAlias = NDArray[np.int64]
Decimals: TypeAlias = NDArray[np.object_]
Kind: TypeAlias = tuple[AccountType, AssetClass, Role]


def objects(values: Sequence[object]) -> NDArray[np.object_]:
    return np.fromiter(values, object, len(values))


class Table:
    """A batch's distinct contracts, each with its margin when unpaired. A contract's *place* is its index here."""

    def __init__(self, contracts: Sequence[Contract], rulebook: Rulebook, setting: Setting) -> None:
        self.contracts, self.rulebook, self.setting = contracts, rulebook, setting
        self._by_kind: dict[Kind, list[int]] = defaultdict(list)
        for place, contract in enumerate(contracts):
            self._by_kind[contract.account_type, contract.underlying.asset_class, contract.role].append(place)
        self._columns: dict[object, NDArray[Any]] = {}
        self.rule_alone: list[Rule | None] = [None] * len(contracts)
        self.gaps: dict[int, Message] = {}
        self._charge_each_alone()

    def rules(self, *, alone: bool) -> Iterator[Rule]:
        """The rules for which the batch holds every leg, in the rulebook's order."""
        by_first_leg = _by_first_leg(self.rulebook.rules)
        found = {entry for kind in self._by_kind for entry in by_first_leg.get(kind, ())}
        for _, rule in sorted(found, key=lambda entry: entry[0]):
            if (len(rule.legs) == 1) == alone and all(self._kinds(rule, leg.role) for leg in rule.legs):
                yield rule

    def fitting(self, rule: Rule, role: Role) -> Mask:
        """Which contracts could play that role in the rule."""
        fits = np.zeros(len(self.contracts), bool)
        for kind in self._kinds(rule, role):
            fits[self._by_kind[kind]] = True
        return fits

    def _kinds(self, rule: Rule, role: Role) -> list[Kind]:
        return [kind for each in rule.classes if (kind := (rule.account_type, each, role)) in self._by_kind]

    def column(self, name: str) -> Decimals:
        if name not in self._columns:
            self._columns[name] = objects(list(map(attrgetter(name), self.contracts)))
        return self._columns[name]

    def known(self, name: str) -> Mask:
        if ("known", name) not in self._columns:
            self._columns["known", name] = np.array([value is not None for value in self.column(name)], bool)
        return self._columns["known", name]

    def each(self, read: Callable[[Contract, Setting], Any]) -> NDArray[Any]:
        if read not in self._columns:
            values = [read(contract, self.setting) for contract in self.contracts]
            is_text = isinstance(values[0], str)
            self._columns[read] = np.unique(values, return_inverse=True)[1] if is_text else np.array(values)
        return self._columns[read]

    def _charge_each_alone(self) -> None:
        waiting = ~self.column("in_currency_position").astype(bool)
        for rule in self.rules(alone=True):
            places = np.flatnonzero(waiting & self.fitting(rule, rule.legs[0].role))
            fit = Candidates(self, rule, places[np.newaxis]).meeting(rule.conditions)
            waiting[fit.places[0]] = False
            for candidates in fit.by_proviso():
                self._charge(candidates)
        for place in np.flatnonzero(waiting).tolist():
            contract = self.contracts[place]
            self.gaps[place] = no_rule(contract.instrument, contract.role.is_short).cause

    def _charge(self, candidates: "Candidates") -> None:
        known = candidates.with_every_figure()
        for place in candidates.places[0][~known].tolist():
            self.gaps[place] = _missing_rate(self.contracts[place])
        candidates = candidates.kept(known)
        for place, stated, requirement in zip(candidates.places[0].tolist(), *candidates.charges(), strict=True):
            contract = self.contracts[place]
            contract.stated, contract.requirement = stated, requirement
            self.rule_alone[place] = candidates.rule


def _missing_rate(contract: Contract) -> Message:
    if isinstance(contract.instrument, Basket) and (contract.margin_rate is not None or not contract.qualifies):
        return no_rate(", ".join(each.symbol for each in contract.instrument.members if each.margin_rate is None)).cause
    return no_rate(contract.underlying.symbol).cause


@cache
def _by_first_leg(rules: tuple[Rule, ...]) -> dict[Kind, list[tuple[int, Rule]]]:
    found = defaultdict(list)
    for place, rule in enumerate(rules):
        for asset_class in rule.classes:
            found[rule.account_type, asset_class, rule.legs[0].role].append((place, rule))
    return found


@dataclass(frozen=True)
class _CandidateLeg:
    table: Table
    role: Role
    places: Indices

    def each(self, read: Callable[[Contract, Setting], Any]) -> NDArray[Any]:
        return self.table.each(read)[self.places]


@dataclass(frozen=True)
class Candidates:
    """Ways to apply one rule. Each array has a row for each leg, and a column for each candidate."""

    table: Table
    rule: Rule
    places: Indices  # of the contracts in the table
    rows: Indices | None = None  # of the positions, for an offset
    counts: NDArray[Any] | None = None  # of contracts, where their sizes differ

    def __len__(self) -> int:
        return int(self.places.shape[1])

    def kept(self, mask: Mask, rule: Rule | None = None) -> "Candidates":
        if mask.all():
            return Candidates(self.table, rule or self.rule, self.places, self.rows, self.counts)
        rows, counts = (None if array is None else array[:, mask] for array in (self.rows, self.counts))
        return Candidates(self.table, rule or self.rule, self.places[:, mask], rows, counts)

    def meeting(self, conditions: Sequence[Condition]) -> "Candidates":
        candidates = self
        for condition in conditions:
            if len(candidates):
                candidates = candidates.kept(candidates._holds(condition))
        return candidates

    def _holds(self, condition: Condition) -> Mask:
        legs = zip(self.rule.legs, self.places, strict=False)
        return condition.holds([_CandidateLeg(self.table, leg.role, places) for leg, places in legs])

    def by_proviso(self) -> Iterator["Candidates"]:
        """Split the candidates: those that a proviso concerns get the amended rule, and the rest keep the plain one."""
        rest = self
        for proviso, amended in self.table.rulebook.provisos_of(self.rule) if len(self) else ():
            concerned = rest._holds(proviso.condition)
            if concerned.any():
                yield rest.kept(concerned, amended)
                rest = rest.kept(~concerned)
        if len(rest):
            yield rest

    def with_every_figure(self) -> Mask:
        known = np.ones(len(self), bool)
        for figure in self.rule.figures:
            if figure.leg is not None:
                known &= self.table.known(figure.name)[self.places[figure.leg]]
            elif figure == TRACKING_RATE:
                known &= np.array([rate is not None for rate in self._tracking_rates()], bool)
        return known

    def charges(self) -> tuple[Decimals, Decimals]:
        """The stated amount and the requirement of each candidate."""
        read = cache(self._read)
        stated = np.broadcast_to(np.asarray(self.rule.charge.stated.evaluate(read), object), len(self))
        return stated, self.rule.requirement.evaluate(
            lambda figure: stated if figure.code == "stated" else read(figure)
        )

    def of_leg(self, name: str, leg: int) -> Decimals:
        """An amount of one leg, for as many contracts as each candidate takes."""
        amounts: Decimals = self.table.column(name)[self.places[leg]]
        return amounts if self.counts is None else np.multiply(amounts, self.counts[leg], out=amounts)

    def _read(self, figure: Figure) -> Decimals | Decimal:
        if figure.leg is None:
            return self._tracking_rates() if figure == TRACKING_RATE else self.table.rulebook[figure.name]
        if FIGURES[figure.name].unit is Unit.MONEY:
            return self.of_leg(figure.name, figure.leg)
        rates: Decimals = self.table.column(figure.name)[self.places[figure.leg]]
        return rates

    def _tracking_rates(self) -> Decimals:
        contracts, setting = self.table.contracts, self.table.setting
        return objects(
            [tracking_rate([contracts[place] for place in legs], setting) for legs in self.places.T.tolist()]
        )
