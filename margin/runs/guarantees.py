"""Guarantors' excess margin, as an input of the accounts that they guarantee (section 5824 of CIRO's rules)."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date

from accounts.models import Account
from accounts.scoping import in_scope
from margin.guarantees.models import AccountGuarantee
from margin.rules.engine import calculate
from margin.rules.guarantees import Guarantee, reliefs_of, unknown_reliefs
from margin.rules.results import Result
from margin.rules.rulebook import Rulebook
from margin.runs.doubts.accounts import Doubts
from margin.runs.inputs import AccountInputs, inputs_of
from margin.runs.market import Market


@in_scope
def linked(participant_id: int, day: date, accounts: Collection[int]) -> list[AccountGuarantee]:
    """Return the guarantees whose relief may depend on these accounts, or on which these accounts' relief may."""
    every = list(AccountGuarantee.on(day).select_related("account", "guarantor"))
    for name in ("account", "guarantor") if every else ():
        for each, then in zip(every, Account.each_on(day, [getattr(each, name) for each in every]), strict=True):
            setattr(each, name, then)
    left = [each for each in every if not each.obstacle]
    found: list[AccountGuarantee] = []
    reached, owners = set(accounts), set[int | None]()
    while near := [
        each for each in left if reached & {each.account_id, each.guarantor_id} or each.guarantor.client_id in owners
    ]:
        found += near
        taken = set(near)
        left = [each for each in left if each not in taken]
        reached.update(pk for each in near for pk in (each.account_id, each.guarantor_id))
        owners.update(each.guarantor.client_id for each in near)
    return found


def with_relief(
    participant_id: int,
    inputs: Iterable[AccountInputs],
    market: Market,
    rulebook: Rulebook,
    doubts: Doubts | None = None,
) -> list[AccountInputs]:
    """Give each guaranteed account its share of its guarantors' excess.

    Every account that is linked to it is computed here, so the share is the same in whichever chunk the others are.
    """
    books = list(inputs)
    agreements = linked(participant_id, market.day, [book.account_id for book in books])
    if not agreements:
        return books
    concerned = {pk for each in agreements for pk in (each.account_id, each.guarantor_id)}
    others = list(inputs_of(participant_id, concerned, market, rulebook, include_empty=True, doubts=doubts))
    results = {
        book.account.name: Result(book.account, None, None, None, tuple(book.gaps)) if book.gaps else result
        for book, result in zip(others, calculate([book.account for book in others], rulebook, market.day), strict=True)
    }
    clients = {book.account.name for book in others if book.is_client}
    guarantees = [
        Guarantee(each.account.number, each.guarantor.number, each.guarantor.client_id)
        for each in agreements
        if {each.account.number, each.guarantor.number} <= clients
    ]
    reliefs = reliefs_of(guarantees, results)
    unknown = unknown_reliefs(guarantees, results, reliefs)
    doubted = {book.account_id: book.doubts for book in others if book.doubts}
    for book in books:
        if (name := book.account.name) in reliefs:
            book.account = replace(book.account, reliefs=reliefs[name])
            if doubted:
                near = linked(participant_id, market.day, [book.account_id])
                ids = {pk for each in near for pk in (each.account_id, each.guarantor_id)}
                book.doubts += (doubt for pk in ids for doubt in doubted.get(pk, ()))
        if name in unknown:
            book.gaps.append(unknown[name])
    return books
