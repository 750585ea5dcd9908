"""Announcing the days that an edit of clients or accounts reaches, whether it was saved alone or in bulk."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import Q

from accounts.models import Account, Client, FormerAccount
from accounts.scoping import scope
from accounts.signals import announce_book_change


def announce_accounts(accounts: Iterable[Account]) -> None:
    for (participant_id, first), ids in _by_reach(accounts).items():
        announce_book_change(participant_id, first, None, accounts=ids)


def announce_clients(clients: Iterable[Client]) -> None:
    for (participant_id, first), ids in _by_reach(clients).items():
        with scope(participant_id):
            once_held = FormerAccount.scoped.filter(client__in=ids).values("record")
            held = Account.scoped.filter(Q(client__in=ids) | Q(pk__in=once_held)).values_list("pk", flat=True)
        announce_book_change(participant_id, first, None, accounts=held)


def announce_letters(edits: Iterable[tuple[Account, Account]]) -> None:
    """Recompute from the earliest date of a letter of authorization that an edit has moved."""
    for before, after in edits:
        dates = [
            (getattr(before, name), getattr(after, name)) for name in ("authorized_on", "authorization_revoked_on")
        ]
        if moved := [day for old, new in dates if old != new for day in (old, new) if day]:
            announce_book_change(after.participant_id, min(moved), None, accounts=[after.pk])


def _by_reach(records: Iterable[Account | Client]) -> dict[tuple[int, date | None], set[int]]:
    """Group ids by participant and first day. Each is also under None, the latest day, which shows its new name."""
    groups = defaultdict(set)
    for record in records:
        for first in {None, record.changed_from}:
            groups[record.participant_id, first].add(record.pk)
    return groups
