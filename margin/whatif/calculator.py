"""An account before and after some trades, computed as a run would compute it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import AccountType as Purpose
from margin.changes.positions import covered_value, identity
from margin.doubts.doubt import cautions
from margin.limits.pretrade.service import Effect
from margin.rulebooks.in_force import rulebook_on
from margin.rules.account import Account, Position
from margin.rules.results import Result, to_cents
from margin.rules.storage import number_text
from margin.runs import methods
from margin.runs.baskets import failed_indices
from margin.runs.chunks import LARGEST_FIGURE
from margin.runs.indices import Indices
from margin.runs.inputs import AccountInputs, inputs_of, short_options_in_cash_account, underlyings_of
from margin.runs.models import AccountResult
from margin.whatif.headroom import headroom
from margin.whatif.market import TypedMarket
from margin.whatif.payoff import Payoff, payoffs
from margin.whatif.scenario import Scenario
from tabular.wording import Message

# Each is one more account to compute.
_MOST_CLOSED_ALONE = 25


@dataclass(frozen=True)
class Figures:
    """An account's figures.

    None means that `gaps` says why there is none, or that a firm's account has no such figure.
    """

    requirement: Decimal | None
    equity: Decimal | None
    deficiency: Decimal | None
    gaps: list[Message]
    notes: list[Message]
    lines: list[dict[str, Any]]
    pairing_gap: Decimal


class HeldPosition(NamedTuple):
    key: str
    position: Position
    change_if_closed: Decimal | None  # in the requirement, with nothing else traded


def key_of(position: Position) -> str:
    """Return a short key for a position that is the same on any day, so that a scenario can be tried on another."""
    name = (*identity(position.instrument), position.cover, position.quantity < 0)
    terms = (number_text(term) if isinstance(term, Decimal) else str(term) for term in name)
    return sha256("|".join(terms).encode()).hexdigest()[:8]


class Calculator:
    """Computes a scenario.

    Raises `ValidationError` if the account is unknown that day, or, in `answer`, for a bad leg.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, account = scenario, scenario.account
        self.rulebook = rulebook_on(scenario.day, scenario.rulebook)
        self.market = TypedMarket(scenario, self.rulebook.name)
        self._settings = methods.settings_of(account.participant_id, scenario.day) if account else {}
        self.book = self._book()

    def _book(self) -> AccountInputs:
        account = self.scenario.account
        if account is None:
            return AccountInputs(0, Account("", self.scenario.account_type), cash_is_known=True)
        if self.scenario.underlyings or any(leg.price is not None for leg in self.scenario.legs):
            raise ValidationError(_("An account is computed at the day's prices. To type prices, start from nothing."))
        books = inputs_of(account.participant_id, [account.pk], self.market, self.rulebook, include_empty=True)
        if (book := next(books, None)) is None:
            raise ValidationError({"date": _("The participant has sent no positions for this day.")})
        stored = AccountResult.unscoped.filter(account=account, date=self.market.day, is_current=True).first()
        return replace(book, doubts=stored.doubted) if stored else book

    def compute(self, *accounts: Account) -> list[Result]:
        return [each.result for each in methods.compute(accounts, self._settings, self.rulebook, self.scenario.day)]

    @cached_property
    def _result(self) -> Result:
        return self.compute(self.book.account)[0]

    @cached_property
    def held(self) -> list[HeldPosition]:
        account, now = self.book.account, self._result.requirement
        positions = account.positions
        changes: list[Decimal | None] = [None] * len(positions)
        if now is not None and len(positions) <= _MOST_CLOSED_ALONE:
            others = (positions[:place] + positions[place + 1 :] for place in range(len(positions)))
            results = self.compute(*(replace(account, positions=each) for each in others))
            changes = [None if each.requirement is None else each.requirement - now for each in results]
        return [HeldPosition(key_of(each), each, change) for each, change in zip(positions, changes, strict=True)]

    def answer(self) -> "Answer":
        scenario, account = self.scenario, self.book.account
        if set(scenario.close) - set(map(key_of, account.positions)):
            raise ValidationError({"close": _("The account does not hold one of the positions to be closed.")})
        trades = [trade.position for trade in self.market.trades(scenario.legs)]
        closed = [each for each in account.positions if key_of(each) in scenario.close]
        positions = _with_trades([each for each in account.positions if each not in closed], trades)
        book = self._book_with(positions)
        before, after = _figures(self.book, self._result), _figures(book, self._traded(book.account))
        every = [*(Position(each.instrument, -each.quantity) for each in closed), *trades]
        drawn = [] if after.requirement is None else payoffs(account.positions, positions, every)
        return Answer(self, before, after, headroom(scenario, self.market, every), drawn)

    def _book_with(self, positions: tuple[Position, ...]) -> AccountInputs:
        account, row = replace(self.book.account, positions=positions), self.scenario.account
        underlyings = underlyings_of(account)
        on_record = [each for symbol, each in underlyings.items() if symbol in self.market.ids]
        gaps = dict.fromkeys([*self.book.gaps, *failed_indices(on_record, Indices(self.market, self.rulebook))])
        causes = {gap: cause for symbol in underlyings for gap, cause in self.market.causes.get(symbol, {}).items()}
        remarks = list(short_options_in_cash_account(account)) if row and row.type == Purpose.CLIENT_CASH else []
        return replace(self.book, account=account, gaps=list(gaps), causes=causes, remarks=remarks)

    def _traded(self, account: Account) -> Result:
        """Compute the account after its trades.

        Trades are paid for at the day's prices, so only the deposit, or a cover given up, changes equity.
        """
        (result,) = self.compute(account)
        before = self._result
        if not self.book.is_client or result.equity is None:
            return result
        if before.equity is None:
            return replace(result, equity=None, deficiency=None)
        uncovered = covered_value(before.account.positions) - covered_value(account.positions)
        shortfall = before.equity + self.scenario.deposit - to_cents(uncovered) - result.equity
        return self.compute(replace(account, cash=account.cash + shortfall))[0] if shortfall else result


@dataclass(frozen=True)
class Answer:
    calculator: Calculator
    before: Figures
    after: Figures
    limits: list[Effect]
    payoffs: list[Payoff]

    @property
    def change(self) -> Decimal | None:
        before, after = self.before.requirement, self.after.requirement
        return None if before is None or after is None else after - before


def _with_trades(held: Sequence[Position], trades: Sequence[Position]) -> tuple[Position, ...]:
    """Return the positions after the trades. A purchase closes uncovered contracts first, and then covered ones."""
    positions = list(held)
    for trade in trades:
        same = (each for each in positions if each.instrument == trade.instrument and not each.cover)
        if (old := next(same, None)) is not None:
            positions.remove(old)
        left = trade.quantity + (old.quantity if old else 0)
        for place, each in enumerate(positions):
            if each.cover and left > 0 and each.instrument == trade.instrument:
                bought_back = min(left, -each.quantity)
                positions[place], left = replace(each, quantity=each.quantity + bought_back), left - bought_back
        positions.append(Position(trade.instrument, left))
    return tuple(each for each in positions if each.quantity)


def _figures(book: AccountInputs, result: Result) -> Figures:
    gaps, requirement = book.gaps_with(result), result.requirement
    if any(figure is not None and abs(figure) >= LARGEST_FIGURE for figure in (requirement, result.equity)):
        gaps.append(Message("The figures are too large to be right. Check the quantities and the prices."))
        requirement = None
    equity, deficiency = (result.equity, result.deficiency) if book.is_client and not gaps else (None, None)
    lines = [] if requirement is None else sorted(result.lines, key=lambda line: -line.requirement)
    notes = [
        *cautions(doubt.message for doubt in book.doubts),
        *result.notes,
        *(remark.message for remark in book.remarks),
    ]
    return Figures(requirement, equity, deficiency, gaps, notes, [each.to_json() for each in lines], result.pairing_gap)
