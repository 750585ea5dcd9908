"""The calculation of a batch: net, charge each position alone, pair, and total."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal, localcontext
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from margin.rules.account import Account, AccountType
from margin.rules.contract import ZERO, Contract
from margin.rules.engine.explanation import Explainer
from margin.rules.engine.ledger import Ledger, NettedAccount
from margin.rules.engine.offsets import Pairing, Rows
from margin.rules.engine.table import Decimals, Indices, Table, objects
from margin.rules.engine.valuation import family
from margin.rules.guarantees import relief_lines
from margin.rules.instruments import Option
from margin.rules.results import EXACT, IncompleteError, Line, Result, settled, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.special import special_lines
from rates.calendar.days import Calendar
from tabular.memory import collector_paused
from tabular.wording import Message

_NO_DEFICIENCY = to_cents(ZERO)


def calculate(
    accounts: Iterable[Account],
    rulebook: Rulebook,
    day: date,
    *,
    calendar: Calendar | None = None,
    time_limit: float = 60.0,
) -> list[Result]:
    """Each account's least requirement, in the order given. An incomplete account does not stop the others.

    Hand over many accounts at once, sharing their instruments: the work is done a rule at a time, for all of them.
    `time_limit` is the solver's, in seconds an account. `calendar` counts business days where a rulebook does.
    """
    with localcontext(EXACT), collector_paused():
        ledger = Ledger(rulebook, day, calendar)
        netted = [ledger.enter(account) for account in accounts]
        table = Table(sorted(ledger.contracts, key=_canonical_order), rulebook, ledger.setting)
        batch = _Batch(table, netted, time_limit)
        return [batch.result(number, holdings) for number, holdings in enumerate(netted)]


def _canonical_order(contract: Contract) -> tuple[Any, ...]:
    """Return a sort key that depends on the contract alone.

    Ties between pairings then fall the same way, whatever the order of the rows and whatever else is in the batch.
    """
    held = contract.instrument
    if isinstance(held, Option):
        details = f"{held.clearing} {held.style} {held.sponsored} {held.cash_settled} {contract.cover}"
        traits = (held.expiry, held.strike, held.unit, contract.value, details)
    else:
        strike = getattr(held, "strike", ZERO)
        traits = (contract.expiry or date.max, strike, contract.requirement, contract.value, repr(held))
    return family(contract.underlying), contract.underlying.symbol, contract.role.value, traits


class _Batch:
    def __init__(self, table: Table, netted: Sequence[NettedAccount], time_limit: float) -> None:
        self.rulebook = table.rulebook
        place_of = {contract: place for place, contract in enumerate(table.contracts)}
        if table.gaps:
            for holdings in netted:
                holdings.gaps += tuple(
                    table.gaps[place_of[each]] for each in holdings.contracts if place_of[each] in table.gaps
                )
        complete = [holdings for holdings in netted if not holdings.gaps]
        counts = np.array([0 if holdings.gaps else len(holdings.contracts) for holdings in netted], np.int64)
        owners = np.repeat(np.arange(len(netted)), counts)
        places = np.array([place_of[contract] for holdings in complete for contract in holdings.contracts], np.int64)
        order = np.lexsort((places, owners))
        places = places[order]
        quantities = objects(list(chain.from_iterable(holdings.quantities for holdings in complete)))[order]

        rows = _grouped(table, owners, places, quantities)
        self.pairing = Pairing(table, rows, time_limit)
        self.explainer = Explainer(table, rows, quantities, self.pairing)
        group_owners = owners[rows.starts[:-1]]
        self.first_groups = np.searchsorted(group_owners, np.arange(len(netted) + 1)).tolist()
        apart = _sums(table.column("requirement")[places] * quantities, owners, len(netted))
        self.requirements = (apart - _sums(self.pairing.savings, group_owners, len(netted))).tolist()
        self.values = _sums(
            objects([_signed_value(each) for each in table.contracts])[places] * quantities, owners, len(netted)
        ).tolist()

    def result(self, number: int, holdings: NettedAccount) -> Result:
        account = holdings.account
        if holdings.gaps:
            return _incomplete(account, holdings.gaps)
        groups = range(self.first_groups[number], self.first_groups[number + 1])
        requirement, equity = self.requirements[number], account.cash + self.values[number]
        other_lines: list[Line] = []
        exposure, notes, pairing_gap = holdings.exposure, holdings.notes, ZERO
        if exposure or account.special_requirements:
            try:
                if exposure:
                    paired, unpaired_cost = self.explainer.currency_used(groups)
                    other_lines += exposure.lines(paired)
                    requirement, equity = requirement - unpaired_cost, equity + exposure.equity
                other_lines += map(self.rulebook.cited, special_lines(account))
            except IncompleteError as error:
                return _incomplete(account, [error.cause])
            requirement += sum(line.requirement for line in other_lines)
        if self.pairing.notes or self.pairing.gaps:
            notes += tuple(note for group in groups for note in self.pairing.notes.get(group, ()))
            pairing_gap = sum((self.pairing.gaps.get(group, ZERO) for group in groups), ZERO)

        requirement, equity = to_cents(settled(requirement)), to_cents(equity)
        exempt = account.account_type is AccountType.FIRM or (exposure and exposure.waives_deficiency)
        deficiency = _NO_DEFICIENCY if exempt or equity >= requirement else requirement - equity
        for line in relief_lines(account, deficiency) if account.reliefs else ():
            other_lines.append(line)
            requirement, deficiency = requirement + line.requirement, deficiency + line.requirement
        lines = partial(self.explainer.lines, groups, other_lines)
        return Result(account, requirement, equity, deficiency, (), _distinct(notes), pairing_gap, lines)


def _grouped(table: Table, owners: Indices, places: Indices, quantities: Decimals) -> Rows:
    numbers: dict[tuple[str, str], int] = {}
    numbered = [numbers.setdefault(family(contract.underlying), len(numbers)) for contract in table.contracts]
    families = np.array(numbered, np.int64)[places]
    opens = np.ones(len(places), bool)
    opens[1:] = (owners[1:] != owners[:-1]) | (families[1:] != families[:-1])
    starts = np.append(np.flatnonzero(opens), len(places))
    return Rows(np.cumsum(opens) - 1, places, list(map(int, quantities)), starts, quantities)


def _signed_value(contract: Contract) -> Decimal:
    """Return what one contract adds to equity. Currency adds nothing here, because article 7210 values it."""
    if contract.in_currency_position:
        return ZERO
    return -contract.value if contract.role.is_short else contract.value


def _sums(amounts: Decimals, owners: Indices, count: int) -> Decimals:
    totals = np.full(count, ZERO, object)
    np.add.at(totals, owners, amounts)
    return totals


def _distinct(messages: Sequence[Message]) -> tuple[Message, ...]:
    return tuple(sorted(set(messages), key=str)) if messages else ()


def _incomplete(account: Account, gaps: Sequence[Message]) -> Result:
    return Result(account, None, None, None, _distinct(gaps))
