"""Accounts that another client guarantees: section 5824 of CIRO's rules."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from margin.pairing import Problem, least_cost
from margin.rules.account import Account, AccountType, Relief
from margin.rules.entry import Entry
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Source, Term
from margin.rules.results import CENT, Line, Result
from tabular.wording import N_, Message

_RULE, _ARTICLE = "account_guarantee", "5824"
_FORMULA = "0 − min({guarantors_excess}, {unrelieved_deficiency})"

TERMS = {
    "guarantors_excess": Term(N_("Guarantor's excess margin set aside for this account")),
    "unrelieved_deficiency": Term(N_("Deficiency before the guarantee")),
}
ENTRIES = (
    Entry(
        _RULE,
        _ARTICLE,
        N_("Relief from a guarantor's excess margin"),
        _FORMULA,
        N_(
            "Only a direct guarantee counts, and each dollar of a guarantor's excess serves once. The excess is "
            "shared so as to leave the least deficiency in all."
        ),
        source=Source.SUCCESSOR,
        account_types=(AccountType.CLIENT,),
        classes=tuple(AssetClass),
    ),
)


class Guarantee(NamedTuple):
    """One account's guarantee of another, both by name. The accounts of one `owner` have one aggregate excess."""

    account: str
    guarantor: str
    owner: Hashable


def reliefs_of(guarantees: Sequence[Guarantee], results: Mapping[str, Result]) -> dict[str, tuple[Relief, ...]]:
    """Share out the guarantors' excess, given each account's figures before any relief.

    An owner gives nothing while one of its guaranteeing accounts is incomplete.
    """
    excess = {each.guarantor: _excess(results[each.guarantor]) for each in guarantees}
    accounts_of = defaultdict(set)
    for each in guarantees:
        accounts_of[each.owner].add(each.guarantor)
    cents: dict[Hashable, int] = {}
    usable, takes = [], []
    for each in sorted(guarantees, key=lambda each: each[:2]):
        owned = [excess[name] for name in accounts_of[each.owner]]
        own, deficiency = excess[each.guarantor], results[each.account].deficiency
        if None in owned or not own or not deficiency:
            continue
        bounds = {
            ("owner", each.owner): sum(filter(None, owned)),
            ("guarantor", each.guarantor): own,
            ("account", each.account): deficiency,
        }
        if min(bounds.values()) > 0:
            cents |= {key: int(100 * amount) for key, amount in bounds.items()}
            usable.append(each)
            takes.append(list(bounds))
    places = {key: place for place, key in enumerate(cents)}
    offsets = [tuple((places[key], 1) for key in keys) for keys in takes]
    (choice,) = least_cost([Problem(list(cents.values()), offsets, [1] * len(offsets))])
    reliefs: dict[str, tuple[Relief, ...]] = defaultdict(tuple)
    for place, times in choice.uses:
        reliefs[usable[place].account] += (Relief(usable[place].guarantor, times * CENT),)
    return dict(reliefs)


def _excess(result: Result) -> Decimal | None:
    return None if result.equity is None or result.requirement is None else result.equity - result.requirement


def unknown_reliefs(
    guarantees: Sequence[Guarantee], results: Mapping[str, Result], reliefs: Mapping[str, Sequence[Relief]]
) -> dict[str, Message]:
    """Say which accounts are still short, and have a guarantor whose excess is not known. They get no figure."""
    unknown = {each.owner: each.guarantor for each in guarantees if not results[each.guarantor].complete}
    return {
        each.account: Message("Its guarantor's account, {name}, could not be computed.", name=unknown[each.owner])
        for each in guarantees
        if each.owner in unknown
        and (results[each.account].deficiency or 0) > sum(relief.amount for relief in reliefs.get(each.account, ()))
    }


def relief_lines(account: Account, deficiency: Decimal) -> Iterator[Line]:
    """Yield a credit for each relief, up to the account's deficiency."""
    for relief in account.reliefs:
        if (amount := min(relief.amount, deficiency)) > 0:
            terms = {"guarantors_excess": relief.amount, "unrelieved_deficiency": deficiency}
            yield Line(
                *(_ARTICLE, _RULE, Decimal(1), -amount, -amount, (), _FORMULA, terms),
                source=Source.SUCCESSOR,
                reference=relief.guarantor,
            )
            deficiency -= amount
