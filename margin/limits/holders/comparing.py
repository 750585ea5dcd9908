"""Keeping the stored groups of look-alike clients up to date, so that no page has to compare every client."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from hashlib import sha256

from django.db import transaction
from django.db.models import QuerySet

from accounts.models import Client
from margin.findings.models import Watch
from margin.limits.holders.models import ClientToCompare, Dismissal, Likeness, Lookalikes
from tabular.batches import batches
from tabular.cells import fold, words
from tabular.wording import N_

SAME_IDENTIFIER = N_("Same identifier")
SAME_NAME_AND_ADDRESS = N_("Same name and address")
# What people type when they have no identifier.
_PLACEHOLDERS = {"", "na", "nd", "so", "nil", "none", "null", "unknown", "aucun", "inconnu"}
_BATCH = 900


def queue(client_ids: Iterable[int]) -> None:
    """Queue these clients to be compared. Rows are only added, so two firms' uploads never wait for each other."""
    ClientToCompare.objects.bulk_create([ClientToCompare(client_id=pk) for pk in client_ids], batch_size=_BATCH)


def queue_unannounced() -> None:
    """Queue the clients whose stored likenesses are out of date because they were written straight to the database."""
    stored = set(Likeness.objects.values_list("client_id", "digest").iterator(5000))
    actual = {(each.client_id, each.digest) for each in _likenesses(Client.unscoped.all())}
    queue({client_id for client_id, _ in stored ^ actual})


def compare_all() -> None:
    while compare_some():
        pass


def compare_some() -> bool:
    """Compare one batch of queued clients with the others, and tell whether more may be waiting."""
    if not ClientToCompare.objects.exists():
        return False
    with transaction.atomic():
        take_turn()
        taken = dict(ClientToCompare.objects.order_by("pk").values_list("pk", "client_id")[:_BATCH])
        former = Likeness.objects.filter(client_id__in=taken.values())
        digests = set(former.values_list("digest", flat=True))
        former.delete()
        present = Likeness.objects.bulk_create(_likenesses(Client.unscoped.filter(pk__in=taken.values())))
        gather(digests | {each.digest for each in present})
        ClientToCompare.objects.filter(pk__in=taken).delete()
    return len(taken) == _BATCH


def take_turn() -> None:
    """Lock the comparison until the transaction ends. Two at once would each miss the other's clients."""
    Watch.objects.select_for_update().get_or_create(name="suggested links")


def gather(digests: Collection[str]) -> None:
    """Rebuild the `Lookalikes` rows of these likenesses, and the rows that they may hide or stop hiding."""
    clients = {each.client_id for alike in _shared(digests).values() for each in alike}
    for batch in batches(digests):
        clients.update(Lookalikes.objects.filter(pk__in=batch).values_list("first_client", flat=True))
    concerned = {*digests, *_digests_of(clients, SAME_NAME_AND_ADDRESS)}
    shared = _shared(concerned)
    by_identifier = _shared(_digests_of({alike[0].client_id for alike in shared.values()}, SAME_IDENTIFIER))
    identified = {_clients(alike) for alike in by_identifier.values()}
    dismissed = set[tuple[str, int]]()
    for batch in batches(concerned):
        dismissed.update(Dismissal.objects.filter(likeness__in=batch).values_list("likeness", "client"))
        Lookalikes.objects.filter(pk__in=batch).delete()
    rows = [
        Lookalikes(
            digest=digest,
            reason=alike[0].reason,
            text=alike[0].text,
            parties=[[each.participant_id, each.client_id] for each in alike],
            first_client=alike[0].client_id,
            is_hidden=all((digest, each.client_id) in dismissed for each in alike)
            or (alike[0].reason != SAME_IDENTIFIER and _clients(alike) in identified),
        )
        for digest, alike in shared.items()
    ]
    Lookalikes.objects.bulk_create(rows, batch_size=_BATCH)


def _shared(digests: Iterable[str]) -> dict[str, list[Likeness]]:
    found = defaultdict(list)
    for batch in batches(digests):
        for each in Likeness.objects.filter(digest__in=batch).order_by("participant_id", "client_id"):
            found[each.digest].append(each)
    return {digest: alike for digest, alike in found.items() if len(alike) > 1}


def _digests_of(clients: Iterable[int], reason: str) -> set[str]:
    digests = Likeness.objects.filter(reason=reason).values_list("digest", flat=True)
    return {digest for batch in batches(clients) for digest in digests.filter(client_id__in=batch)}


def _clients(alike: Iterable[Likeness]) -> frozenset[int]:
    return frozenset(each.client_id for each in alike)


def _likenesses(clients: QuerySet[Client]) -> Iterator[Likeness]:
    rows = clients.order_by().values_list("participant", "pk", "identifier", "name", "address")
    for participant_id, client_id, *particulars in rows.iterator(5000):
        for reason, text in _texts(*particulars):
            digest = sha256(f"{reason} {text}".encode()).hexdigest()
            yield Likeness(
                digest=digest, reason=reason, text=text[:200], participant_id=participant_id, client_id=client_id
            )


def _texts(identifier: str, name: str, address: str) -> Iterator[tuple[str, str]]:
    """Yield the texts by which a client is compared: its identifier, and its name with its address.

    Case, accents, spacing and punctuation are ignored, and so is the order of the words in a name.
    """
    number = fold(identifier)
    if number.strip("0") and number not in _PLACEHOLDERS:
        yield SAME_IDENTIFIER, number
    if place := fold(address):
        yield SAME_NAME_AND_ADDRESS, " ".join([*sorted(words(name)), place])
