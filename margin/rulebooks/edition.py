"""A rulebook as it stands on a day, worded for a reader."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from django.utils.translation import get_language, gettext, ngettext

from margin.rulebooks.in_force import rulebook_on
from margin.rulebooks.links import article_slug, rule_address
from margin.rulebooks.models import ParameterValue
from margin.rules.account import AccountType
from margin.rules.documents import citation
from margin.rules.entry import Entry
from margin.rules.parameters import Parameter, Source, Unit
from margin.rules.reference import entries
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.terms import TERMS, fill
from rates.models import AssetClass
from tabular.web import formats
from tabular.wording import N_

HOLDERS = {AccountType.CLIENT: N_("Clients"), AccountType.FIRM: N_("Participants")}


def in_words(formula: str) -> str:
    if get_language() == "fr":  # where a comma is the decimal mark
        formula = formula.replace(", ", "\N{NO-BREAK SPACE}; ").replace(".", ",")
    return fill(formula, lambda code: formats.worded(TERMS[code].label))


def with_unit(value: Decimal, unit: Unit) -> str:
    """Format a parameter's value with its unit. A rate is given as a fraction, as the engine holds it."""
    if unit is Unit.RATE:
        return formats.percent(value * 100)
    if unit is Unit.MONEY:
        return formats.money(value, None)
    count = int(value)
    periods = {
        Unit.DAYS: ngettext("{count} day", "{count} days", count),
        Unit.MONTHS: ngettext("{count} month", "{count} months", count),
        Unit.YEARS: ngettext("{count} year", "{count} years", count),
    }
    return periods.get(unit, "{count}").format(count=formats.number(value))


@dataclass(frozen=True)
class Number:
    """A parameter in force."""

    parameter: Parameter
    original: Decimal  # as the text gives it
    amendment: ParameterValue | None

    @property
    def title(self) -> str:
        return gettext(self.parameter.title)

    @property
    def shown(self) -> str:
        return with_unit(self.parameter.value, self.parameter.unit)

    @property
    def shown_original(self) -> str | None:
        """Return the text's own value, formatted, or None if it has not been amended."""
        return None if self.original == self.parameter.value else with_unit(self.original, self.parameter.unit)

    @property
    def source(self) -> str:
        return formats.worded(citation(self.parameter.article, self.parameter.source))


@dataclass(frozen=True)
class Provision:
    """One rule of an article."""

    entry: Entry
    numbers: list[Number]

    @property
    def title(self) -> str:
        return gettext(self.entry.title)

    @property
    def formula(self) -> str:
        return in_words(self.entry.formula)

    @property
    def requirement_formula(self) -> str | None:
        """Return the requirement's formula in words, or None if the requirement is the stated amount."""
        formula = self.entry.requirement_formula
        return None if formula == "{stated}" else in_words(formula)

    @property
    def readings(self) -> list[str]:
        return [gettext(each) for each in (self.entry.reading, *self.entry.further_readings) if each]

    @property
    def conditions(self) -> list[str]:
        return [gettext(each) for each in self.entry.conditions]

    @property
    def holders(self) -> str:
        return _holders([self.entry])

    @property
    def classes(self) -> str:
        return _classes([self.entry])

    @property
    def source(self) -> str:
        return formats.worded(citation(self.entry.article, self.entry.source))

    @property
    def is_from_a_circular(self) -> bool:
        return self.entry.source is Source.CIRCULAR


@dataclass(frozen=True)
class Article:
    number: str
    provisions: list[Provision]
    address: str

    @property
    def slug(self) -> str:
        return article_slug(self.number)

    @property
    def titles(self) -> list[str]:
        return list(dict.fromkeys(each.title for each in self.provisions))

    @property
    def holders(self) -> str:
        return _holders(each.entry for each in self.provisions)

    @property
    def classes(self) -> str:
        return _classes(each.entry for each in self.provisions)

    @property
    def sources(self) -> list[Source]:
        return list(dict.fromkeys(each.entry.source for each in self.provisions))


class Edition:
    """A rulebook as it stands on a day: the one named, or else the one in force."""

    def __init__(self, day: date, name: str | None = None) -> None:
        self.day, self.rulebook = day, rulebook_on(day, name)
        self.name, self.title = self.rulebook.name, gettext(self.rulebook.title)

    @cached_property
    def is_in_force(self) -> bool:
        return rulebook_on(self.day).name == self.name

    @cached_property
    def numbers(self) -> list[Number]:
        made = ParameterValue.objects.filter(rulebook=self.name, effective_from__lte=self.day)
        amendments = {each.parameter: each for each in made.order_by("effective_from")}
        return [
            Number(parameter, RULEBOOKS[self.name][name], amendments.get(name))
            for name, parameter in self.rulebook.parameters.items()
        ]

    @cached_property
    def articles(self) -> list[Article]:
        numbers = {number.parameter.name: number for number in self.numbers}
        # The entries do not depend on the parameters' values, and those of the shipped rulebook are cached.
        return [
            Article(
                article,
                [Provision(entry, [numbers[name] for name in entry.parameters]) for entry in own],
                rule_address(self.name, article, day=self.day),
            )
            for article, own in groupby(entries(RULEBOOKS[self.name]), key=lambda entry: entry.article)
        ]


def _holders(rules: Iterable[Entry]) -> str:
    found = {kind for entry in rules for kind in entry.account_types}
    return ", ".join(gettext(label) for kind, label in HOLDERS.items() if kind in found)


def _classes(rules: Iterable[Entry]) -> str:
    found = {each.value for entry in rules for each in entry.classes}
    if found | {AssetClass.FUTURE} >= set(AssetClass.values):
        return gettext("Every class")
    return ", ".join(str(each.label) for each in AssetClass if each in found)
