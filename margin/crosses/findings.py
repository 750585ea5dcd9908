"""A finding for each cross that breaks the procedure."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from accounts.scoping import in_scope
from margin.crosses.models import Cross
from margin.crosses.procedure import Procedure
from margin.findings.kinds import Detection, Kind, Severity
from margin.findings.models import Finding
from margin.findings.service import reconcile
from tabular.wording import N_, Message

IMPROPER_CROSS = Kind(
    "improper_cross", N_("Cross outside the procedure"), Severity.WARNING, ends_when_acknowledged=True
)

KINDS = [IMPROPER_CROSS]


def check_days(days: Iterable[tuple[int, date]]) -> None:
    """Check all the crosses of each participant and day. Correcting a cross closes its findings."""
    for participant_id, day in sorted(set(days)):
        _check_day(participant_id, day)


@in_scope
def _check_day(participant_id: int, day: date) -> None:
    procedure = Procedure(day)
    crosses = Cross.scoped.filter(date=day).prefetch_related("requests")
    detections = [
        Detection(
            IMPROPER_CROSS,
            Message("Cross {reference}. {fault}", reference=cross.reference, fault=fault.message),
            key=f"{cross.pk} {fault.rule}",
            article=fault.article,
            link=cross.get_absolute_url(),
        )
        for cross in crosses
        for fault in procedure.faults(cross)
    ]
    that_day = Finding.scoped.filter(kind=IMPROPER_CROSS.code, opened_on=day)
    settled = set(that_day.exclude(acknowledged_at=None).values_list("key", flat=True))
    reconcile(
        f"crosses {day}",
        participant_id,
        day,
        [detection for detection in detections if detection.key not in settled],
        undecided=[(IMPROPER_CROSS, key) for key in settled],
    )


def check_again(crosses: QuerySet[Cross]) -> None:
    check_days(crosses.order_by().values_list("participant", "date").distinct())
