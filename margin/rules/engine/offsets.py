"""Find every offset that each account could use, and have the solver choose among them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import gcd, lcm
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from margin.pairing import Match, Problem, Takes, ValueProblem, least_cost, least_cost_by_value
from margin.pairing.by_value import ValueChoice
from margin.rules.contract import Contract
from margin.rules.engine.table import Candidates, Decimals, Indices, Table
from margin.rules.gaps import name_of
from margin.rules.legs import TRACKING_RATE
from margin.rules.normal_rates import is_tracking_assumed, tracking_pair
from margin.rules.rule import Rule, Setting
from tabular.wording import N_, Message

_Leg = TypeVar("_Leg")
_Count = TypeVar("_Count", int, Decimal)
_DIVISION_ERROR = Decimal("1e-40")
_WHOLE_CONTRACTS = N_(
    "{name} futures offset debt in whole contracts, and the debt that is left does not make up one. "
    "The rules may ask less."
)


@dataclass(frozen=True)
class Rows:
    """Net positions, in the table's order within each group. A group is one account's positions in one family."""

    groups: Indices
    places: Indices  # of the contracts in the table
    capacities: list[int]  # whole contracts or units
    starts: Indices  # the first row of each group, then the number of rows
    quantities: Decimals


class Offset(NamedTuple):
    """An offset that the solver chose `times` times. Its amounts are for one use.

    Under a rule that goes by value, one use is a dollar of each leg.
    """

    rule: Rule
    rows: list[int]
    counts: list[int | Decimal]
    times: int | Decimal
    stated: Decimal
    requirement: Decimal


class _Priced(NamedTuple):
    rule: Rule
    rows: Indices
    counts: NDArray[Any]
    stated: Decimals
    requirement: Decimals
    savings: Decimals


class Pairing:
    """The least-cost offsets of every group."""

    def __init__(self, table: Table, rows: Rows, time_limit: float) -> None:
        self.table, self.rows = table, rows
        self.savings = np.full(len(rows.starts) - 1, Decimal(0), object)  # by group
        self._chosen: list[_Priced] = []
        self._times: list[NDArray[Any]] = []
        self.gaps: dict[int, Decimal] = {}
        self.notes: dict[int, list[Message]] = defaultdict(list)
        found = [self._price(each) for rule in table.rules(alone=False) for each in self._candidates(rule)]
        if found := [priced for priced in found if len(priced.savings)]:
            self._choose(found, time_limit)

    def _candidates(self, rule: Rule) -> Iterator[Candidates]:
        """Every way to fill the rule's legs from one group, one leg after another."""
        table, rows = self.table, self.rows
        early = [condition for condition in rule.conditions if condition.early]
        chosen = np.flatnonzero(table.fitting(rule, rule.legs[0].role)[rows.places])[np.newaxis]
        for leg in rule.legs[1:]:
            if len(chosen) > 1:
                kept = Candidates(table, rule, rows.places[chosen], chosen).meeting(early).rows
                assert kept is not None
                chosen = kept
            chosen = _extended(chosen, np.flatnonzero(table.fitting(rule, leg.role)[rows.places]), rows)
        candidates = Candidates(table, rule, rows.places[chosen], chosen).meeting(rule.conditions)
        if len(candidates):
            yield from (_for_a_dollar if rule.by_value else _in_equal_amounts)(candidates).by_proviso()

    def _price(self, candidates: Candidates) -> _Priced:
        known = candidates.with_every_figure()
        if not known.all():
            self._note_what_is_missing(candidates.kept(~known))
            candidates = candidates.kept(known)
        stated, requirement = candidates.charges()
        apart = [candidates.of_leg("requirement", leg.place) for leg in candidates.rule.legs]
        savings = sum(apart[1:], apart[0]) - requirement
        useful = savings > (_DIVISION_ERROR if candidates.rule.by_value else 0)
        candidates = candidates.kept(useful)
        assert candidates.rows is not None
        counts = np.ones_like(candidates.rows) if candidates.counts is None else candidates.counts
        return _Priced(candidates.rule, candidates.rows, counts, stated[useful], requirement[useful], savings[useful])

    def _note_what_is_missing(self, candidates: Candidates) -> None:
        assert candidates.rows is not None
        groups = self.rows.groups[candidates.rows[0]].tolist()
        for group, places in zip(groups, candidates.places.T.tolist(), strict=True):
            self._note(group, _why_not_offset(candidates.rule, [self.table.contracts[place] for place in places]))

    def _note_assumed_tracking(self, chosen: _Priced) -> None:
        notes: dict[tuple[int, ...], Message | None] = {}
        groups = self.rows.groups[chosen.rows[0]].tolist()
        for group, places in zip(groups, map(tuple, self.rows.places[chosen.rows].T.tolist()), strict=True):
            if places not in notes:
                notes[places] = _assumed_tracking([self.table.contracts[place] for place in places], self.table.setting)
            if note := notes[places]:
                self._note(group, note)

    def _note(self, group: int, note: Message) -> None:
        if note not in self.notes[group]:
            self.notes[group].append(note)

    def _choose(self, found: Sequence[_Priced], time_limit: float) -> None:
        rows = self.rows
        groups = np.concatenate([rows.groups[priced.rows[0]] for priced in found])
        # A stable sort keeps the rulebook's order within a group, so that ties never depend on the batch.
        order = np.argsort(groups, kind="stable")
        every_take = [take for priced in found for take in _takes(priced, rows)]
        takes = [every_take[place] for place in order.tolist()]
        savings = np.concatenate([priced.savings for priced in found])[order].tolist()
        paired, firsts = np.unique(groups[order], return_index=True)
        bounds, starts = [*firsts.tolist(), len(order)], rows.starts.tolist()
        by_value = {group for each in found if each.rule.by_value for group in rows.groups[each.rows[0]].tolist()}
        rules = [priced.rule for priced in found for _ in priced.savings] if by_value else []
        times = np.zeros(len(order), object)
        problems = {}
        for group, (first, end) in zip(paired.tolist(), pairwise(bounds), strict=True):
            problem = Problem(rows.capacities[starts[group] : starts[group + 1]], takes[first:end], savings[first:end])
            if group in by_value:
                its_rules = [rules[place] for place in order[first:end]]
                times[first:end] = self._choose_by_value(group, problem, its_rules, time_limit)
            else:
                problems[group, first] = problem
        choices = least_cost(problems.values(), time_limit=time_limit)
        for (group, first), choice in zip(problems, choices, strict=True):
            for offset, count in choice.uses:
                times[first + offset] = count
            if choice.gap:
                self.gaps[group] = choice.gap
        times[order] = times.copy()
        self._record(found, times)

    def _choose_by_value(self, group: int, problem: Problem, rules: Sequence[Rule], time_limit: float) -> list[Any]:
        """Return the uses of each offset of a group in which debt offsets. Futures serve a rule in whole contracts."""
        span = slice(*self.rows.starts[group : group + 2])
        offsets = list(zip(rules, problem.takes, map(Decimal, problem.savings), strict=True))
        by_value = ValueProblem(
            self.rows.quantities[span].tolist(),
            self.table.column("matched_value")[self.rows.places[span]].tolist(),
            [takes for rule, takes, _ in offsets if not rule.by_value],
            [saving for rule, _, saving in offsets if not rule.by_value],
            [
                Match(takes[0][0], takes[1][0], saving, None if rule.legs[0].role.is_holding else rule.code)
                for rule, takes, saving in offsets
                if rule.by_value
            ],
        )
        choice = least_cost_by_value(by_value, time_limit=time_limit)
        for leg in _short_of_a_contract(by_value, choice):
            futures = self.table.contracts[self.rows.places[span][leg]]
            self._note(group, Message(_WHOLE_CONTRACTS, name=futures.underlying.symbol))
        if choice.gap:
            self.gaps[group] = choice.gap
        times, dollars = iter(choice.times), iter(choice.dollars)
        return [next(dollars) if rule.by_value else next(times) for rule in rules]

    def _record(self, found: Sequence[_Priced], times: NDArray[Any]) -> None:
        ends = np.cumsum([len(priced.savings) for priced in found])
        for (rule, *arrays), its_times in zip(found, np.split(times, ends[:-1]), strict=True):
            used = np.flatnonzero(its_times)
            chosen = _Priced(rule, *(array[..., used] for array in arrays))
            self._chosen.append(chosen)
            if len(used) and TRACKING_RATE in rule.figures:
                self._note_assumed_tracking(chosen)
            self._times.append(its_times[used])
            np.add.at(self.savings, self.rows.groups[chosen.rows[0]], chosen.savings * its_times[used])

    def offsets(self, group: int) -> Sequence[Offset]:
        return self._by_group.get(group, ())

    @cached_property
    def _by_group(self) -> dict[int, list[Offset]]:
        by_group = defaultdict(list)
        for chosen, times in zip(self._chosen, self._times, strict=True):
            columns = (
                self.rows.groups[chosen.rows[0]],
                chosen.rows.T,
                chosen.counts.T,
                times,
                chosen.stated,
                chosen.requirement,
            )
            for group, *fields in zip(*(column.tolist() for column in columns), strict=True):
                by_group[group].append(Offset(chosen.rule, *fields))
        return by_group


def _extended(chosen: Indices, others: Indices, rows: Rows) -> Indices:
    """Add one leg to partly built candidates: pair each with every row of `others` that is in its group."""
    in_group = np.bincount(rows.groups[others], minlength=len(rows.starts))
    first_in_group = np.cumsum(in_group) - in_group
    groups = rows.groups[chosen[0]]
    repeats = in_group[groups]
    steps = np.arange(repeats.sum()) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    return np.vstack([np.repeat(chosen, repeats, axis=1), others[np.repeat(first_in_group[groups], repeats) + steps]])


def _size(contract: Contract, _: Setting) -> str:
    return f"{contract.size.numerator}/{contract.size.denominator}"


def _in_equal_amounts(candidates: Candidates) -> Candidates:
    """Take the fewest whole contracts of each leg that stand for the same amount of the underlying."""
    sizes = candidates.table.each(_size)[candidates.places]
    if (sizes == sizes[0]).all():
        return candidates
    _, examples, which = np.unique(sizes, axis=1, return_index=True, return_inverse=True)
    contracts = candidates.table.contracts
    counts = [_counts([contracts[place].size for place in legs]) for legs in candidates.places.T[examples].tolist()]
    return replace(candidates, counts=np.array(counts, object)[which.ravel()].T)


def _for_a_dollar(candidates: Candidates) -> Candidates:
    return replace(candidates, counts=1 / candidates.table.column("matched_value")[candidates.places])


def _counts(sizes: Sequence[Fraction]) -> list[int]:
    lot = Fraction(lcm(*(size.numerator for size in sizes)), gcd(*(size.denominator for size in sizes)))
    return [int(lot / size) for size in sizes]


def _takes(priced: _Priced, rows: Rows) -> list[Takes]:
    legs = (priced.rows - rows.starts[rows.groups[priced.rows[0]]]).tolist()
    entries = (zip(leg, counts, strict=True) for leg, counts in zip(legs, priced.counts.tolist(), strict=True))
    takes: list[Takes] = list(zip(*entries, strict=True))
    return [tuple(merged(take).items()) for take in takes] if priced.rule.repeats_a_role else takes


def merged(take: Iterable[tuple[_Leg, _Count]]) -> dict[_Leg, _Count]:
    total: dict[_Leg, _Count] = {}
    for leg, count in take:
        total[leg] = total[leg] + count if leg in total else count
    return total


def _short_of_a_contract(problem: ValueProblem, choice: ValueChoice) -> list[int]:
    """Return the futures that have a contract left, beside a dollar or more of debt that could offset a part of it."""
    left = [quantity * value for quantity, value in zip(problem.quantities, problem.values, strict=True)]
    for takes, times in zip(problem.takes, choice.times, strict=True):
        for leg, count in takes:
            left[leg] -= times * count * problem.values[leg]
    for match, dollars in zip(problem.matches, choice.dollars, strict=True):
        left[match.first] -= dollars
        left[match.second] -= dollars
    pooled = (match for match in problem.matches if match.pool is not None)
    return [match.first for match in pooled if min(left[match.first], left[match.second]) >= 1]


def _assumed_tracking(legs: Sequence[Contract], setting: Setting) -> Message | None:
    pair = tracking_pair(legs)
    if pair is None or not is_tracking_assumed(pair, setting.numbers):
        return None
    first, second = sorted((_product(leg) for leg in pair), key=str)
    return Message(
        "There is no tracking-error rate between {first} and {second}, so the rules' least applies. "
        "The published rate may be higher.",
        first=first,
        second=second,
    )


def _why_not_offset(rule: Rule, legs: Sequence[Contract]) -> Message:
    lacking = [
        (figure, legs[figure.leg])
        for figure in rule.figures
        if figure.leg is not None and getattr(legs[figure.leg], figure.name) is None
    ]
    if not lacking:
        pair = tracking_pair(legs)
        assert pair is not None
        assert TRACKING_RATE in rule.figures
        first, second = sorted((_product(leg) for leg in pair), key=str)
        return Message(
            "There is no tracking-error rate between {first} and {second}, so they are not offset.",
            first=first,
            second=second,
        )
    figure, leg = lacking[0]
    if figure.name == "spread_margin":
        return Message(
            "The exchange's table has no spread margin for {name}, so it is not offset.", name=name_of(leg.instrument)
        )
    return Message("There is no margin rate for {name}, so some offsets are not used.", name=leg.underlying.symbol)


def _product(leg: Contract) -> Message:
    if leg.futures_value:
        return Message("{symbol} futures", symbol=leg.underlying.symbol)
    return Message("{symbol}", symbol=leg.underlying.symbol)
