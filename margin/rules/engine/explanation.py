"""The lines behind a figure. They are built only when someone asks, from amounts that are already known."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from margin.rules.account import Position
from margin.rules.contract import ZERO, Contract
from margin.rules.engine.offsets import Offset, Pairing, Rows, merged
from margin.rules.engine.table import Decimals, Table
from margin.rules.legs import FIGURES, TRACKING_RATE
from margin.rules.normal_rates import tracking_rate
from margin.rules.parameters import Unit
from margin.rules.results import Line
from margin.rules.rule import Rule


class Explainer:
    def __init__(self, table: Table, rows: Rows, quantities: Decimals, pairing: Pairing) -> None:
        self.table, self.pairing = table, pairing
        self.starts, self.places, self.quantities = rows.starts.tolist(), rows.places.tolist(), quantities.tolist()

    def lines(self, groups: range, other_lines: Sequence[Line]) -> Iterator[Line]:
        for group in groups:
            offsets = self.pairing.offsets(group)
            yield from map(self._offset_line, offsets)
            for row, left in self._left(group, offsets).items():
                place = self.places[row]
                contract, rule = self.table.contracts[place], self.table.rule_alone[place]
                if left and rule:
                    legs = (_position(contract, left),)
                    terms = self._terms(rule, [contract], [left])
                    yield _line(rule, left, contract.stated * left, contract.requirement * left, legs, terms)
        yield from other_lines

    def currency_used(self, groups: range) -> tuple[dict[str, Decimal], Decimal]:
        """The units of each currency that serve in offsets, and what the rest would cost as a leg alone."""
        paired, unpaired_cost = {}, ZERO
        for group in groups:
            for row, left in self._left(group, self.pairing.offsets(group)).items():
                contract = self.table.contracts[self.places[row]]
                if contract.in_currency_position:
                    paired[contract.underlying.symbol] = self.quantities[row] - left
                    unpaired_cost += left * contract.requirement
        return paired, unpaired_cost

    def _left(self, group: int, offsets: Sequence[Offset]) -> dict[int, Decimal]:
        left = {row: self.quantities[row] for row in range(self.starts[group], self.starts[group + 1])}
        for offset in offsets:
            for row, count in zip(offset.rows, offset.counts, strict=True):
                left[row] -= count * offset.times
        return left

    def _offset_line(self, offset: Offset) -> Line:
        contracts, times = self.table.contracts, offset.times
        places = [self.places[row] for row in offset.rows]
        taken = [count * times for count in offset.counts]
        by_place = merged(tuple(zip(places, taken, strict=True)))
        legs = tuple(_position(contracts[place], Decimal(count)) for place, count in by_place.items())
        terms = self._terms(offset.rule, [contracts[place] for place in places], taken)
        return _line(offset.rule, Decimal(times), offset.stated * times, offset.requirement * times, legs, terms)

    def _terms(self, rule: Rule, legs: Sequence[Contract], taken: Sequence[int | Decimal]) -> dict[str, Decimal]:
        terms = {}
        for figure in rule.figures:
            if figure.leg is not None:
                value = getattr(legs[figure.leg], figure.name)
                terms[figure.code] = value * taken[figure.leg] if FIGURES[figure.name].unit is Unit.MONEY else value
            elif figure == TRACKING_RATE:
                terms[figure.code] = tracking_rate(legs, self.table.setting)
            else:
                terms[figure.code] = self.table.rulebook[figure.name]
        return terms


def _position(contract: Contract, count: Decimal) -> Position:
    return Position(contract.instrument, -count if contract.role.is_short else count, contract.cover)


def _line(
    rule: Rule,
    quantity: Decimal,
    stated: Decimal,
    requirement: Decimal,
    legs: tuple[Position, ...],
    terms: dict[str, Decimal],
) -> Line:
    return Line(
        article=rule.article,
        rule=rule.code,
        quantity=quantity,
        stated=stated,
        requirement=requirement,
        legs=legs,
        formula=rule.formula,
        terms=terms,
        requirement_formula=rule.requirement_formula,
        source=rule.source,
    )
