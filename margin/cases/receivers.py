from typing import Any

from django.dispatch import receiver

from accounts.jobs import enqueue
from margin.cases.models import CaseEntry
from margin.cases.tasks import follow_up
from margin.runs.signals import run_published


@receiver(run_published)
def figures_changed(scope: dict[int, Any], **_: Any) -> None:
    if CaseEntry.unscoped.filter(finding__participant__in=list(scope)).exists():
        enqueue(follow_up)
