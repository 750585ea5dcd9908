"""The finding of each doubt. It stays open, whatever later days bring, until the input is corrected or confirmed."""

from collections.abc import Collection, Iterable

from django.db import transaction

from accounts.scoping import in_scope
from margin.doubts.doubt import Doubt
from margin.doubts.models import Confirmation
from margin.findings.kinds import Audience, Detection, Kind, Severity, kinds
from margin.findings.models import Finding
from margin.findings.service import reconcile
from tabular.wording import N_

_WARNING = Severity.WARNING

CLOSE = Kind("doubted_close", N_("Doubted close"), _WARNING, audience=Audience.DESK, for_clerks=True)
PREMIUM = Kind("doubted_premium", N_("Doubted premium"), _WARNING, audience=Audience.DESK, for_clerks=True)
OWN_PRICE = Kind("doubted_own_price", N_("Doubted price from a firm"), _WARNING, for_clerks=True)
OWN_PREMIUM = Kind("doubted_own_premium", N_("Doubted premium from a firm"), _WARNING, for_clerks=True)
POSITIONS = Kind("doubted_positions", N_("Doubted positions"), _WARNING, for_clerks=True)
CASH = Kind("doubted_cash", N_("Doubted cash balances"), _WARNING, for_clerks=True)
MATURED = Kind("matured_holding", N_("Held after its maturity"), _WARNING, for_clerks=True)

FIRM_KINDS = [OWN_PRICE, OWN_PREMIUM, POSITIONS, CASH, MATURED]
KINDS = [CLOSE, PREMIUM, *FIRM_KINDS]
SNAPSHOT_CODES = (POSITIONS.code, CASH.code)


@transaction.atomic
@in_scope
def follow(participant_id: int | None, of_kinds: Collection[Kind], doubts: Iterable[Doubt]) -> None:
    """Leave open, among a firm's or the desk's findings of these kinds, exactly those of these doubts."""
    codes = [kind.code for kind in of_kinds]
    wanted = {doubt.key: doubt for doubt in doubts if doubt.kind in codes}
    # A result may still list a doubt that was confirmed while it waits for its run. A close keeps its own confirmation.
    if wanted and CLOSE not in of_kinds:
        confirmed = Confirmation.keys_for(participant_id)
        wanted = {key: doubt for key, doubt in wanted.items() if key not in confirmed}
    ended = set()
    for finding in Finding.scoped.filter(kind__in=codes, closed_on=None):
        if wanted.pop(finding.key, None) is None:
            end(finding)
            ended.add((finding.kind, finding.opened_on))
    for key, doubt in sorted(wanted.items()):
        reconcile(f"doubt {key}", participant_id, doubt.day, [Detection(kinds()[doubt.kind], doubt.message, key=key)])
        # Rows that arrive one by one change a snapshot's doubt each time, which is no news.
        if doubt.kind in SNAPSHOT_CODES and (doubt.kind, doubt.day) in ended:
            Finding.scoped.filter(kind=doubt.kind, key=key).update(is_announced=True)


def end(finding: Finding) -> None:
    reconcile(f"doubt {finding.key}", finding.participant_id, finding.opened_on, [])
