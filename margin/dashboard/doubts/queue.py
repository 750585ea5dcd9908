from django.db.models import Q, QuerySet

from margin.doubts.confirming import CODES
from margin.findings.models import Finding
from margin.ratewatch.findings import BAD_HISTORY
from rates.models import HistoryDefect


def only_waiting(findings: QuerySet[Finding]) -> QuerySet[Finding]:
    """Return the findings on inputs that await a confirmation, those on closes withheld from a rate included."""
    jumping = HistoryDefect.objects.filter(until=None, is_gap=False).values("underlying__symbol")
    doubted = Q(kind__in=CODES) | Q(kind=BAD_HISTORY.code, key__in=jumping)
    return findings.filter(doubted, closed_on=None)
