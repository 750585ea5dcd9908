"""What conditions are built from. A mask says, for each of many candidates, whether it passes."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from margin.rules.contract import Contract
from margin.rules.rule import Condition, LegColumn, Mask, Setting

Test: TypeAlias = Callable[[Contract, Setting], bool]
Legs: TypeAlias = Sequence[LegColumn]


def all_of(legs: Legs, masks: Iterable[Mask]) -> Mask:
    every = np.ones(len(legs[0].each(expiry_of)), bool)
    for mask in masks:
        every &= mask
    return every


def any_leg(legs: Legs, test: Test) -> Mask:
    return ~all_of(legs, (~leg.each(test) for leg in legs))


def every_leg(text: str, test: Test, *parameters: str) -> Condition:
    return Condition(text, lambda legs: all_of(legs, (leg.each(test) for leg in legs)), parameters, early=True)


def some_leg(text: str, test: Test, *parameters: str) -> Condition:
    return Condition(text, lambda legs: any_leg(legs, test), parameters)


def expiry_of(contract: Contract, _: Setting) -> int:
    return (contract.expiry or date.max).toordinal()


def alike(legs: Legs, among: Legs, read: Callable[[Contract, Setting], object]) -> Mask:
    return all_of(legs, (first.each(read) == second.each(read) for first, second in pairwise(among)))
