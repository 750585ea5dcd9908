"""Pages for large positions, class limits and one holder's count."""

from datetime import date
from typing import Any

from django.db.models import Case, Count, QuerySet, When
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.positions.models import Snapshot
from accounts.positions.snapshots import current_snapshots
from margin.limits.book import latest_day
from margin.limits.counter import HolderSide
from margin.limits.filters import TotalFilters
from margin.limits.holders.models import ACROSS_PARTICIPANTS
from margin.limits.keys import Party
from margin.limits.links import remedies
from margin.limits.models import LimitNotice, Recount, Total, TradingVolume
from margin.limits.overview import HolderCount, count_holder, limits_on
from margin.limits.tables import TONES, ClassTable, NoticeTable, TotalTable, VolumeTable
from rates.calendar.service import last_business_day
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import Dated

_MOST_ROWS = 50


def gravest_first(totals: QuerySet[Total]) -> QuerySet[Total]:
    gravity = Case(
        When(status=Total.Status.BREACH, then=0),
        When(falls_on__isnull=False, then=1),
        When(status=Total.Status.WITHIN, then=3),
        default=2,
    )
    return totals.select_related("participant", "underlying").defer("members").order_by(gravity, "-counted", "pk")


class LatestDay(Dated):
    def default_date(self) -> date:
        return latest_day(self.user.participant_id) or last_business_day()

    def neighbours(self) -> tuple[date | None, date | None]:
        received = Snapshot.visible_to(self.user).filter(kind=Snapshot.Kind.POSITIONS)
        days = received.order_by("date").values_list("date", flat=True)
        return days.filter(date__lt=self.date).last(), days.filter(date__gt=self.date).first()


class TotalList(LatestDay, ListPage):
    model = Total
    table_class = TotalTable
    filterset_class = TotalFilters
    template_name = "limits/totals.html"
    title = _("Position limits")
    description = _("Holders who are reportable or near a limit, by class and side of the market (article 6651).")
    empty_text = _("Nobody is reportable or near a limit in the positions received for this day.")

    def get_queryset(self) -> QuerySet[Total]:
        return gravest_first(super().get_queryset().filter(date=self.date))

    def get_actions(self) -> list[Link]:
        return [Link(_("Limits in force"), reverse("limits:schedule", query={"date": self.date}))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        firms = Participant.visible_to(self.user).filter(pk__in=Participant.active_on(self.date))
        received = current_snapshots(self.date).filter(participant__in=firms)
        is_queued = Recount.objects.filter(date=self.date, participant__in=firms).exists()
        totals = self.get_queryset().order_by()
        return super().get_context_data(
            counts=dict(totals.values_list("status").annotate(Count("pk"))),
            reportable=totals.filter(is_reportable=True).exclude(participant=None).count(),
            falling=totals.exclude(falls_on=None).count(),
            absent=firms.exclude(pk__in=received.values("participant")),
            unsure=firms.filter(pk__in=received.filter(counted__is_provisional=True).values("participant")),
            has_positions=received.exists(),
            is_counting=is_queued or received.filter(counted=None).exists(),
            **kwargs,
        )


class HolderPage(LatestDay):
    permission_required = "limits.view_total"
    template_name = "limits/holder.html"
    across = False

    @cached_property
    def party(self) -> Party:
        return Party(self.kwargs["participant"], self.kwargs["client"])

    @cached_property
    def count(self) -> HolderCount:
        return count_holder(self.user, self.party, self.date, across=self.across)

    def get_title(self) -> str:
        return self.count.name

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Position limits"), reverse("limits:totals", query={"date": self.date}))]

    def get_actions(self) -> list[Link]:
        if self.across or not self.user.has_perm(ACROSS_PARTICIPANTS):
            return []
        address = reverse("limits:market-holder", args=self.party, query={"date": self.date})
        return [Link(_("Across participants"), address)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        count = self.count
        firms = Participant.unscoped.in_bulk({party.participant_id for party in count.holder.parties})
        members = [(identity, firms[party.participant_id]) for party, identity in sorted(count.identities.items())]
        sides = [self._shown(side, firms) for side in count.sides]
        return super().get_context_data(count=count, members=members, sides=sides, across=self.across, **kwargs)

    def _shown(self, found: HolderSide, firms: dict[int, Participant]) -> dict[str, Any]:
        accounts = sorted(found.accounts, key=lambda each: -each[1].contracts)
        links = []
        if found.status != Total.Status.WITHIN:
            reason = "exceeded" if found.standing.breach else "attempting"
            links = remedies(self.user, self.party, found.key, found.standing.side, reason=reason)
        return {
            "found": found,
            "tone": TONES[found.status],
            "coming": self.count.census.coming_breach(found),
            "accounts": [(held, firms[held.parties[0].participant_id], tally) for held, tally in accounts[:_MOST_ROWS]],
            "left_out": max(len(accounts) - _MOST_ROWS, 0),
            "links": links,
        }


class MarketHolderPage(HolderPage):
    permission_required = ACROSS_PARTICIPANTS
    description = _("Added up across participants. No participant sees this page.")
    across = True


class SchedulePage(LatestDay, ListPage):
    permission_required = "limits.view_limitnotice"
    table_class = ClassTable
    template_name = "limits/schedule.html"
    title = _("Limits in force")
    description = _("Contracts on one side of the market. Approved hedges may add as many again (article 6651 D).")

    def get_rows(self) -> list[dict[str, Any]]:
        return limits_on(self.date)

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Position limits"), reverse("limits:totals", query={"date": self.date}))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        notices = LimitNotice.objects.select_related("underlying")[:_MOST_ROWS]
        volumes = TradingVolume.objects.select_related("underlying")[:_MOST_ROWS]
        return super().get_context_data(
            notices=NoticeTable(list(notices), empty_text=_("No notice has changed the rule's figures.")),
            volumes=VolumeTable(
                list(volumes), empty_text=_("With no volume on record, a share is in the lowest tier.")
            ),
            **kwargs,
        )
