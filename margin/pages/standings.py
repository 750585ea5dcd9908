"""Where each participant's capital stands on a day, and how it got there."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Case, Exists, F, Max, Min, OuterRef, Q, QuerySet, When
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from accounts.models import Account, FormerAccount, Participant, User
from margin.doubts.doubt import stored
from margin.rulebooks.in_force import rulebook_on
from margin.rules.early_warning import TITLES, VERDICT_LABELS, Verdict, is_risk_adjusted
from margin.rules.rulebook import Rulebook
from margin.runs.models import AccountResult, CapitalStatus, ParticipantResult
from rates.calendar.service import last_business_day
from tabular.web.charts import LineChart, Series
from tabular.wording import N_

CHART_SPAN = timedelta(days=90)
COMPUTED_CHARGES = {
    "inventory_requirement": N_("Inventory"),
    "client_deficiencies": N_("Clients"),
    "concentration_charge": N_("Concentration"),
}
TONES = {
    CapitalStatus.DEFICIENT: "bad",
    CapitalStatus.EARLY_WARNING_2: "warning",
    CapitalStatus.EARLY_WARNING_1: "warning",
    CapitalStatus.INCOMPLETE: "info",
    CapitalStatus.PROVISIONAL: "warning",
    CapitalStatus.SOUND: "good",
}
_VERDICT_TONES = {Verdict.PASSED: "good", Verdict.NOT_RUN: "info"}


def capital_results(user: User) -> QuerySet[ParticipantResult]:
    return ParticipantResult.visible_to(user).filter(is_current=True)


def account_results(user: User, day: date) -> QuerySet[Any]:
    """Return a day's current account results, each with its `charge` to capital (article 9651).

    The charge is a client's deficiency, or a firm account's requirement.
    """
    charge = Case(When(is_client=True, then=F("deficiency")), default=F("requirement"))
    has_changed = Exists(FormerAccount.unscoped.filter(record=OuterRef("account"), until__gt=day))
    results = AccountResult.visible_to(user).filter(is_current=True, date=day)
    return results.annotate(charge=charge, account_has_changed=has_changed)


def account_then(result: AccountResult) -> Account:
    """Return a result's account with the holder and type of its day. It seldom queries for `account_results`."""
    return result.account.on(result.date) if getattr(result, "account_has_changed", True) else result.account


def doubts_of(results: Iterable[AccountResult | ParticipantResult | None]) -> list[dict[str, Any]]:
    """Return the stored doubts that any of these results rests on, each once."""
    return stored(doubt for result in results if result for doubt in result.doubted) or []


def charged_accounts(user: User, day: date, participant_id: int) -> QuerySet[Any]:
    """Return the results of the accounts that are charged to a participant's capital, the largest first."""
    results = account_results(user, day).filter(participant=participant_id, is_complete=True, charge__gt=0)
    return results.select_related("account__client").order_by("-charge", "account")


def last_computed(user: User, before: date = date.max) -> date | None:
    day: date | None = capital_results(user).filter(date__lt=before).aggregate(day=Max("date"))["day"]
    return day


def next_computed(user: User, after: date) -> date | None:
    day: date | None = capital_results(user).filter(date__gt=after).aggregate(day=Min("date"))["day"]
    return day


def latest_day(user: User) -> date:
    return last_computed(user) or last_business_day()


def label_of(field: str) -> str:
    return str(capfirst(ParticipantResult._meta.get_field(field).verbose_name))  # type: ignore[union-attr]


def excess_term(rulebook: Rulebook) -> str:
    """Return what the rulebook calls the capital that is left after every charge."""
    return _("Risk adjusted capital") if is_risk_adjusted(rulebook) else _("Excess capital")


def excess_line(result: ParticipantResult) -> tuple[str, Decimal | None]:
    """Return a result's excess, with a label that says how much of it is known."""
    term = {"term": excess_term(result.run.rules())}
    if result.is_complete:
        return term["term"], result.excess
    if result.excess_at_most is None and result.known_excess is not None:
        return _("%(term)s, on the known part") % term, result.known_excess
    return _("%(term)s, at most") % term, result.excess_at_most


def warning_tests(result: ParticipantResult) -> list[tuple[str, str, str]]:
    """Return the title, the verdict and the tone of each test of section 4132, in the text's order."""
    found = ((title, result.early_warning_tests.get(code)) for code, title in TITLES.items())
    return [
        (_(title), _(VERDICT_LABELS[verdict]), _VERDICT_TONES.get(verdict, "warning"))
        for title, verdict in found
        if verdict
    ]


@dataclass(frozen=True)
class RankedFirm:
    """One participant in the ranking. With no result, it has not been heard from: that is not a zero."""

    participant: Participant
    day: date
    result: ParticipantResult | None
    previous: ParticipantResult | None

    @property
    def standing(self) -> str:
        return self.result.standing if self.result else ""

    @property
    def label(self) -> str:
        return self.result.standing_label if self.result else _("Not received")

    @property
    def tone(self) -> str:
        return TONES[CapitalStatus(self.standing)] if self.result else "info"

    @property
    def change(self) -> Decimal | None:
        if self.result and self.previous and self.result.excess is not None and self.previous.excess is not None:
            return self.result.excess - self.previous.excess
        return None

    @property
    def cushion(self) -> Decimal | None:
        """Excess capital in per cent of the margin required: the measure of the early warnings."""
        if self.result and self.result.excess is not None and self.result.total_margin:
            return 100 * self.result.excess / self.result.total_margin
        return None

    @property
    def largest_charge(self) -> str | None:
        field = max(COMPUTED_CHARGES, key=lambda name: getattr(self.result, name, None) or 0)
        return _(COMPUTED_CHARGES[field]) if getattr(self.result, field, None) else None

    @property
    def rank(self) -> tuple[int, Decimal]:
        """Return the sort key: the worst status first, an unknown one before a sound one, then the least excess."""
        excess = self.result.excess_at_most if self.result else None
        return CapitalStatus.values.index(self.standing or CapitalStatus.INCOMPLETE), excess or Decimal(0)


def ranking(user: User, day: date, participants: QuerySet[Participant] | None = None) -> list[RankedFirm]:
    """Every participant that was in business that day or has figures for it."""
    before = last_computed(user, day)
    results = {(each.participant_id, each.date): each for each in capital_results(user).filter(date__in=[day, before])}
    if participants is None:
        heard_from = [pk for pk, result_day in results if result_day == day]
        expected = Participant.active_on(day).values("pk")
        participants = Participant.visible_to(user).filter(Q(pk__in=expected) | Q(pk__in=heard_from))
    places = [
        RankedFirm(each, day, results.get((each.pk, day)), results.get((each.pk, before)) if before else None)
        for each in participants
    ]
    return sorted(places, key=lambda place: place.rank)


def capital_chart(user: User, day: date, participants: list[Participant]) -> LineChart:
    """Capital against margin, added over some participants. A day on which one is unknown is left blank."""
    results = capital_results(user).filter(participant__in=participants, date__range=(day - CHART_SPAN, day))
    columns = ("participant", "total_margin", "excess")
    days: dict[date, dict[int, tuple[Any, Any]]] = defaultdict(dict)
    for result_day, pk, margin, excess in results.order_by().values_list("date", *columns):
        days[result_day][pk] = (margin, excess)

    capital, required = [], []
    for result_day, figures in days.items():
        absent = any(each.pk not in figures and each.is_active_on(result_day) for each in participants)
        known = not absent and all(excess is not None for _margin, excess in figures.values())
        required.append((result_day, sum(margin for margin, _excess in figures.values()) if known else None))
        capital.append((result_day, sum(map(sum, figures.values())) if known else None))
    lines = [Series(_("Capital above the minimum"), capital), Series(_("Total margin required"), required)]
    return LineChart(_("Capital and margin over time"), lines, from_zero=False)


def excess_chart(user: User, day: date, participant: Participant) -> LineChart:
    """A firm's excess against the first level of early warning. A day on which it is unknown is left blank."""
    results = capital_results(user).filter(participant=participant, date__range=(day - CHART_SPAN, day))
    rows = list(results.order_by().values_list("date", "excess", "total_margin", "run__parameters"))
    warning = [
        (when, None if excess is None or total is None else total * Decimal(numbers["early_warning_level_1"]))
        for when, excess, total, numbers in rows
    ]
    term = excess_term(rulebook_on(day))
    lines = [Series(term, [row[:2] for row in rows]), Series(_("Early warning, level 1"), warning)]
    return LineChart(_("%(term)s over time") % {"term": term}, lines)


def account_chart(user: User, day: date, account_id: int, *, with_equity: bool) -> LineChart:
    results = AccountResult.visible_to(user).filter(account=account_id, is_current=True)
    rows = list(results.filter(date__range=(day - CHART_SPAN, day)).values_list("date", "requirement", "equity"))
    equity = [Series(_("Equity"), [(row[0], row[2]) for row in rows])] if with_equity else []
    return LineChart(_("Requirement over time"), [*equity, Series(_("Requirement"), [row[:2] for row in rows])])
