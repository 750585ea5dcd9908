"""What the rule reference says about one rule."""

from dataclasses import dataclass

from margin.rules.account import AccountType
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Source


@dataclass(frozen=True, slots=True)
class Entry:
    """One rule in the rule reference. Its sentences are marked for translation.

    A line of a result finds its entry by `rule` and `article`.
    """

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
