"""What the rule reference says about one rule."""

from dataclasses import dataclass

from margin.rules.account import AccountType
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Source


@dataclass(frozen=True, slots=True)
class Entry:
    """`rule` and `article` are those of the lines that it produces. Its sentences are marked for translation."""

    rule: str
    article: str
    title: str
    formula: str
    reading: str = ""
    parameters: tuple[str, ...] = ()
    source: Source = Source.CIRCULAR
    requirement_formula: str = "{stated}"
    conditions: tuple[str, ...] = ()
    account_types: tuple[AccountType, ...] = tuple(AccountType)
    classes: tuple[AssetClass, ...] = (AssetClass.CURRENCY,)
    further_readings: tuple[str, ...] = ()
