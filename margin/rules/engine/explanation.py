"""The lines behind a figure. They are built only when someone asks, from amounts that are already known."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from margin.rules.account import Position
from margin.rules.contract import ZERO, Contract
from margin.rules.engine.offsets import Offset, Pairing, Rows, merged
from margin.rules.engine.table import Decimals, Table
from margin.rules.legs import TRACKING_RATE
from margin.rules.normal_rates import tracking_rate
from margin.rules.results import Line, settled, to_cents
from margin.rules.rule import Rule

_SHOWN_PLACES = Decimal("1e-6")


class Explainer:
    def __init__(self, table: Table, rows: Rows, quantities: Decimals, pairing: Pairing) -> None:
        self.table, self.pairing = table, pairing
        self.starts, self.places, self.quantities = rows.starts.tolist(), rows.places.tolist(), quantities.tolist()

    def lines(self, groups: range, other_lines: Sequence[Line]) -> Iterator[Line]:
        for group in groups:
            offsets = self.pairing.offsets(group)
            yield from map(self._offset_line, offsets)
            divided = {row for offset in offsets if offset.rule.by_value for row in offset.rows}
            for row, left in self._left(group, offsets).items():
                place = self.places[row]
                contract, rule = self.table.contracts[place], self.table.rule_alone[place]
                if rule and (_shown(left) if row in divided else left):
                    line = self._line(
                        rule, left, contract.stated * left, contract.requirement * left, [contract], [left]
                    )
                    yield _rounded(line) if row in divided else line
        yield from other_lines

    def currency_used(self, groups: range) -> tuple[dict[str, Decimal], Decimal]:
        """Return the units of each currency that offsets use, and the margin on the units that are left unpaired."""
        paired, unpaired_cost = {}, ZERO
        for group in groups:
            for row, left in self._left(group, self.pairing.offsets(group)).items():
                contract = self.table.contracts[self.places[row]]
                if contract.in_currency_position and contract.requirement:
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
        rule, rows, counts, times, stated, requirement = offset
        legs = [self.table.contracts[self.places[row]] for row in rows]
        taken = [Decimal(count * times) for count in counts]
        line = self._line(rule, Decimal(times), stated * times, requirement * times, legs, taken)
        return _rounded(replace(line, quantity=taken[0])) if rule.by_value else line

    def _line(
        self,
        rule: Rule,
        quantity: Decimal,
        stated: Decimal,
        requirement: Decimal,
        legs: Sequence[Contract],
        taken: Sequence[Decimal],
    ) -> Line:
        terms = {}
        for code, name, leg, scales in rule.terms:
            if leg is not None:
                value = getattr(legs[leg], name)
                terms[code] = value * taken[leg] if scales else value
            elif name == TRACKING_RATE.name:
                terms[code] = tracking_rate(legs, self.table.setting)
            else:
                terms[code] = self.table.rulebook[name]
        held = merged(zip(legs, taken, strict=True)).items() if rule.repeats_a_role else zip(legs, taken, strict=True)
        positions = tuple(
            [Position(leg.instrument, -count if leg.role.is_short else count, leg.cover) for leg, count in held]
        )
        return Line(
            rule.article,
            rule.code,
            quantity,
            _in_cents_if_exact(stated),
            _in_cents_if_exact(requirement),
            positions,
            rule.formula,
            terms,
            rule.requirement_formula,
            rule.source,
        )


def _shown(quantity: Decimal) -> Decimal:
    return settled(quantity.quantize(_SHOWN_PLACES))


def _rounded(line: Line) -> Line:
    """Round a line's quantities, which come from dividing a market value by a price. Its amounts stay exact."""
    return replace(
        line,
        quantity=_shown(line.quantity),
        stated=settled(line.stated),
        requirement=settled(line.requirement),
        legs=tuple(replace(leg, quantity=_shown(leg.quantity)) for leg in line.legs),
        terms={code: settled(value) for code, value in line.terms.items()},
    )


def _in_cents_if_exact(amount: Decimal) -> Decimal:
    """Write a whole number of cents with two decimals, so that its line need not be rebuilt when lines are rounded."""
    cents = to_cents(amount)
    return cents if cents == amount else amount
