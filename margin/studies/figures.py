"""A study's accounts and capital, computed by the same code as a run's."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from margin.risk import methods as risk
from margin.risk.in_force import market_on
from margin.rules.account import Account
from margin.rules.results import ZERO, Result, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.storage import number_text
from margin.runs import methods
from margin.runs.capital import AccountFigures, capital_from
from margin.runs.chunks import LARGEST_FIGURE
from margin.runs.inputs import AccountInputs, inputs_of
from margin.runs.market import Market
from margin.studies.shocks import Repricer, Shock
from tabular.wording import Message


def rules_to_json(rulebook: Rulebook) -> dict[str, Any]:
    return {
        "rulebook": rulebook.name,
        "parameters": {name: number_text(rulebook[name]) for name in rulebook.parameters},
    }


def rules_from_json(stored: dict[str, Any]) -> Rulebook:
    values = {name: Decimal(text) for name, text in stored["parameters"].items()}
    return RULEBOOKS[stored["rulebook"]].with_parameters(values)


@dataclass(frozen=True)
class Computed:
    result: Result
    gaps: list[Message]
    #: The change in equity that a shock brings. For a firm's account, only what counts as capital.
    gain: Decimal | None = ZERO

    @cached_property
    def figures(self) -> AccountFigures:
        return AccountFigures.of(self.result, self.gaps)


class Accounts:
    """Some accounts of one participant under one rulebook, with the margin rates that this rulebook sets."""

    def __init__(self, participant_id: int, books: Sequence[AccountInputs], day: date, rulebook: Rulebook) -> None:
        self.books, self.day, self.rulebook = books, day, rulebook
        # House rates and the like are no part of what the rules require.
        self._scans = risk.settings(participant_id, day)

    @classmethod
    def read(cls, participant_id: int, accounts: Collection[int], day: date, rulebook: Rulebook) -> "Accounts":
        books = inputs_of(participant_id, accounts, Market(day, rulebook.name), rulebook)
        return cls(participant_id, list(books), day, rulebook)

    @cached_property
    def as_they_stand(self) -> list[Computed]:
        results = self._compute([book.account for book in self.books], self._scans)
        return [Computed(result, _gaps(book, result)) for book, result in zip(self.books, results, strict=True)]

    def under(self, shock: Shock) -> list[Computed]:
        shocked = self._repricer.under(shock)
        scans = self._scans and risk.with_intervals_times(self._scans, 1 + shock.margin_rate_move)
        results = self._compute([each.account for each in shocked], scans)
        computed = []
        for book, before, moved, result in zip(self.books, self.as_they_stand, shocked, results, strict=True):
            gaps, gain = before.gaps or moved.gaps or _gaps(book, result), None
            if not gaps and result.equity is not None and before.result.equity is not None:
                gain = result.equity - before.result.equity if book.is_client else moved.capital_gain
            computed.append(Computed(result, gaps, gain and to_cents(gain)))
        return computed

    @cached_property
    def _repricer(self) -> Repricer:
        return Repricer([book.account for book in self.books], self.day, self.rulebook, market_on(self.day))

    def _compute(self, accounts: Sequence[Account], scans: dict[str, Any] | None) -> list[Result]:
        outcomes = methods.compute(accounts, {risk.NAME: scans} if scans else {}, self.rulebook, self.day)
        return [outcome.result for outcome in outcomes]


def _gaps(book: AccountInputs, result: Result) -> list[Message]:
    if any(figure and abs(figure) >= LARGEST_FIGURE for figure in (result.requirement, result.equity)):
        return [Message("The figures are too large to be right. Check the quantities and the prices.")]
    return book.gaps_with(result)


class Capital(NamedTuple):
    excess: Decimal | None
    # The excess with the incomplete accounts left out.
    known_excess: Decimal | None
    standing: str
    gaps: list[Message]


def capital_after(
    accounts: Iterable[tuple[AccountFigures, Decimal | None]], participant_id: int, day: date, rulebook: Rulebook
) -> Capital:
    """Compute capital from each account's figures and gain. A firm account's gain adds to the firm's own."""
    every = list(accounts)
    gains = [gain for figures, gain in every if not figures.is_client]
    capital = capital_from((figures for figures, _ in every), participant_id, day, rulebook, further_gains=gains)
    return Capital(capital.excess, capital.known_excess, capital.standing, list(map(Message.from_json, capital.gaps)))
