"""The arithmetic that rules are written in.

A formula is written once, on named figures rather than on numbers. The same expression then gives the text that a
reader follows, the terms that a line shows, and the amounts for a whole batch of accounts at once.
"""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from typing import Any

import numpy as np

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "−": operator.sub,
    "×": operator.mul,
    "max": np.maximum,
    "min": np.minimum,
}


class Amount:
    def __add__(self, other: "Amount") -> "Amount":
        return Operation("+", (self, other))

    def __sub__(self, other: "Amount") -> "Amount":
        return Operation("−", (self, other))

    def __mul__(self, other: "Amount") -> "Amount":
        return Operation("×", (self, other))

    def evaluate(self, read: Callable[["Figure"], Any]) -> Any:
        """Compute the amount from the value of each figure. A value is a number, or an array with one per candidate."""
        raise NotImplementedError

    def figures(self) -> Iterator["Figure"]:
        return iter(())


@dataclass(frozen=True)
class Number(Amount):
    value: Decimal

    def evaluate(self, read: Callable[["Figure"], Any]) -> Any:
        return self.value

    def __str__(self) -> str:
        return str(self.value)


@dataclass(frozen=True)
class Figure(Amount):
    """A named input to a formula.

    It is the figure `name` of the leg numbered `leg`. With no leg, it is a parameter or a figure of the whole offset.
    """

    code: str
    name: str
    leg: int | None = None

    def evaluate(self, read: Callable[["Figure"], Any]) -> Any:
        return read(self)

    def figures(self) -> Iterator["Figure"]:
        yield self

    def __str__(self) -> str:
        return f"{{{self.code}}}"


@dataclass(frozen=True)
class Operation(Amount):
    sign: str
    operands: tuple[Amount, ...]

    def evaluate(self, read: Callable[["Figure"], Any]) -> Any:
        values = [operand.evaluate(read) for operand in self.operands]
        return abs(values[0]) if self.sign == "abs" else reduce(_OPERATIONS[self.sign], values)

    def figures(self) -> Iterator[Figure]:
        for operand in self.operands:
            yield from operand.figures()

    def __str__(self) -> str:
        if self.sign in ("max", "min", "abs"):
            return f"{self.sign}({', '.join(map(str, self.operands))})"
        left, right = self.operands
        return f"{_bracket(left, self.sign == '×')} {self.sign} {_bracket(right, self.sign != '+')}"


@dataclass(frozen=True)
class Conditional(Amount):
    """`if_first` when `first` is the greater, `if_second` when `second` is, and the lesser of the two on a tie."""

    first: Amount
    second: Amount
    if_first: Amount
    if_second: Amount

    def evaluate(self, read: Callable[["Figure"], Any]) -> Any:
        first, second, if_first, if_second = (part.evaluate(read) for part in self._parts())
        return np.where(first > second, if_first, np.where(second > first, if_second, np.minimum(if_first, if_second)))

    def figures(self) -> Iterator[Figure]:
        for part in self._parts():
            yield from part.figures()

    def _parts(self) -> tuple[Amount, ...]:
        return self.first, self.second, self.if_first, self.if_second

    def __str__(self) -> str:
        first, second, if_first, if_second = self._parts()
        on_a_tie = lesser(if_first, if_second)
        return f"if({first} > {second}, {if_first}, if({second} > {first}, {if_second}, {on_a_tie}))"


def _bracket(amount: Amount, if_sum: bool) -> str:
    is_sum = isinstance(amount, Operation) and amount.sign in ("+", "−")
    return f"({amount})" if if_sum and is_sum else str(amount)


NOTHING = Number(Decimal(0))
WHOLE = Number(Decimal(1))


def parameter(name: str) -> Figure:
    return Figure(name, name)


def greater(*amounts: Amount) -> Amount:
    return Operation("max", amounts)


def lesser(*amounts: Amount) -> Amount:
    return Operation("min", amounts)


def positive(amount: Amount) -> Amount:
    return greater(amount, NOTHING)


def size_of(amount: Amount) -> Amount:
    return Operation("abs", (amount,))


def excess(amount: Amount, over: Amount) -> Amount:
    """The articles' "excédent": by how much one amount exceeds another, if it does."""
    return positive(amount - over)
