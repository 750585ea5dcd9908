"""Where each margin call stands on a day."""

from datetime import date
from typing import Any

from django.db import models
from django.db.models import OuterRef, Q, QuerySet, Subquery, Value, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from margin.cases.models import CaseEntry
from margin.findings.models import Finding, Observation
from margin.runs.findings import CLIENT_DEFICIENCY
from rates.calendar.days import Calendar

Kind = CaseEntry.Kind


class State(models.TextChoices):
    TO_ISSUE = "to_issue", _("To issue")
    ISSUED = "issued", pgettext_lazy("call", "Issued")
    PARTLY_MET = "partly_met", _("Partly met")
    EXTENDED = "extended", pgettext_lazy("call", "Extended")
    DUE = "due", _("Due today")
    OVERDUE = "overdue", _("Overdue, awaiting figures")
    RESTRICTED = "restricted", _("Overdue and restricted")
    MET = "met", pgettext_lazy("call", "Met")
    LAPSED = "lapsed", _("Ended before issue")


TONES: dict[str, str] = {
    State.TO_ISSUE: "warning",
    State.ISSUED: "info",
    State.PARTLY_MET: "info",
    State.EXTENDED: "info",
    State.DUE: "warning",
    State.OVERDUE: "bad",
    State.RESTRICTED: "bad",
    State.MET: "good",
    State.LAPSED: "neutral",
}


def calls(findings: QuerySet[Finding], today: date, until: date = date.max) -> QuerySet[Any]:
    """Return the calls among some findings, with all that was known of each up to `until`.

    An account is restricted only once the figures of the deadline itself, or later ones, show it still short.
    """
    entries = CaseEntry.unscoped.filter(finding=OuterRef("pk"), day__lte=until).order_by("-pk")
    issue, deadlines = entries.filter(kind=Kind.ISSUED), entries.filter(kind__in=[Kind.ISSUED, Kind.EXTENDED])
    seen = Observation.unscoped.filter(finding=OuterRef("pk"), holds=True, date__lte=until).order_by("-date")
    has_ended = Q(closed_on__isnull=False, closed_on__lte=until)
    states = [
        (has_ended & Q(issued_on=None), State.LAPSED),
        (has_ended, State.MET),
        (Q(issued_on=None), State.TO_ISSUE),
        (Q(due_on__lt=today, figures_of__gte=models.F("due_on")), State.RESTRICTED),
        (Q(due_on__lt=today), State.OVERDUE),
        (Q(due_on=today), State.DUE),
        (Q(deadline_set_by=Kind.EXTENDED), State.EXTENDED),
        (Q(outstanding__lt=models.F("called")), State.PARTLY_MET),
    ]
    rows: QuerySet[Any] = findings.filter(kind=CLIENT_DEFICIENCY.code, opened_on__lte=until)
    known: QuerySet[Any] = (
        rows.annotate(
            issued_on=_first(issue, "day"),
            called=_first(issue, "amount"),
            due_on=_first(deadlines, "due_on"),
            figures_of=_first(seen, "date"),
            outstanding=models.Case(When(has_ended, then=None), default=_first(seen, "amount")),
            met_by=models.Case(When(has_ended, then=_first(entries.filter(kind=Kind.MET), "met_by"))),
        )
        .alias(deadline_set_by=_first(deadlines, "kind"))
        .annotate(
            state=models.Case(
                *(When(test, then=Value(state.value)) for test, state in states), default=Value(State.ISSUED.value)
            )
        )
    )
    return known


def _first(rows: QuerySet[Any], field: str) -> Subquery:
    return Subquery(rows.values(field)[:1])


def call_of(finding: Finding, today: date) -> Any:
    """Return a finding as a call, or None if it is of another kind."""
    return calls(Finding.unscoped.filter(pk=finding.pk), today).first()


def age(call: Finding, today: date, calendar: Calendar) -> int | None:
    """Count the business days since the account fell short, up to the day on which the call was met."""
    end = max(min(call.closed_on or today, today), call.opened_on)
    return calendar.days_between(call.opened_on, end) if calendar.covers(call.opened_on) else None
