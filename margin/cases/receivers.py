from typing import Any

from django.dispatch import receiver

from accounts.jobs import enqueue
from margin.cases.models import CaseEntry
from margin.cases.service import join
from margin.cases.tasks import follow_up
from margin.findings.models import Finding
from margin.findings.signals import findings_joined
from margin.runs.signals import run_published


@receiver(run_published)
def figures_changed(scope: dict[int, Any], **_: Any) -> None:
    if CaseEntry.unscoped.filter(finding__participant__in=list(scope)).exists():
        enqueue(follow_up)


@receiver(findings_joined)
def join_cases(kept: Finding, other: Finding, **_: Any) -> None:
    join(kept, other)
