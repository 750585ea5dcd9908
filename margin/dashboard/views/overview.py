"""The regulator's morning screen."""

from collections import Counter
from datetime import timedelta
from typing import Any

from django.db.models import Count, Max, Q
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.dashboard import filters, freshness
from margin.dashboard.concerns import CONCERNS
from margin.dashboard.tables import SEVERITY_TONES, RankingTable
from margin.dashboard.views.participant import ParticipantPage
from margin.findings.kinds import kinds
from margin.pages import standings
from margin.pages.base import SHORT_LIST, DayPage
from margin.pages.links import address, book_upload
from margin.runs.models import CapitalStatus, ParticipantResult

_RANKED = 12


class Overview(DayPage):
    model = ParticipantResult
    title = _("Overview")
    template_name = "dashboard/overview.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.user.participant_id:
            return ParticipantPage.as_view()(request, pk=self.user.participant_id)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        user, day = self.user, self.date
        places = standings.ranking(user, day)
        count = Counter(place.standing for place in places)
        in_trouble = len(places) - count[CapitalStatus.SOUND]
        weakest = next((place for place in places if place.result), None)
        cautions = freshness.cautions(user, day)
        return super().get_context_data(
            cautions=cautions,
            book_url=book_upload(user),
            data=freshness.verdict(places, cautions),
            places=places,
            ranking=RankingTable(places[: max(_RANKED, in_trouble)], empty_text=_("There is no participant yet.")),
            deficient=weakest and count[CapitalStatus.DEFICIENT],
            warned=weakest and count[CapitalStatus.EARLY_WARNING_1] + count[CapitalStatus.EARLY_WARNING_2],
            unknown=count[CapitalStatus.INCOMPLETE] + count[CapitalStatus.PROVISIONAL] + count[""],
            doubts=standings.doubts_of(place.result for place in places),
            arrivals=freshness.arrivals(user, day, places),
            weakest=weakest,
            weakest_chart=weakest and standings.excess_chart(user, day, weakest.participant),
            market_chart=standings.capital_chart(user, day, [place.participant for place in places]),
            **self._findings(),
            **kwargs,
        )

    def _findings(self) -> dict[str, Any]:
        earlier = standings.last_computed(self.user, self.date)
        since = earlier or self.date - timedelta(days=1)
        findings, is_new = self.open_findings(), filters.is_new(since)
        by_kind = list(
            findings.values("kind")
            .annotate(worst=Max("severity"), open=Count("pk"), new=Count("pk", filter=is_new))
            .annotate(unread=Count("pk", filter=Q(acknowledged_at=None)))
            .order_by("-worst", "kind")
        )
        for row in by_kind:
            row["title"], row["tone"] = gettext(kinds()[row["kind"]].title), SEVERITY_TONES[row["worst"]]
            row["url"] = address("findings", day=self.date, kind=row["kind"])
        return {
            "earlier": earlier,
            "since": since,
            "by_kind": by_kind,
            "new_findings": findings.filter(is_new)[: SHORT_LIST - 2],
            "totals": _added(by_kind),
            "concerns": [self._concern(name, by_kind) for name in CONCERNS],
        }

    def _concern(self, name: str, by_kind: list[dict[str, Any]]) -> dict[str, Any]:
        rows = [row for row in by_kind if row["kind"] in CONCERNS[name].codes]
        return _added(rows) | {
            "title": CONCERNS[name].title,
            "tone": rows[0]["tone"] if rows else "",
            "url": address("findings", day=self.date, concern=name),
        }


def _added(rows: list[dict[str, Any]]) -> dict[str, Any]:
    return {name: sum(row[name] for row in rows) for name in ("open", "new", "unread")}


class Progress(DayPage):
    """Polled while a day is being computed again. The page that asked reloads when that ends."""

    model = ParticipantResult

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        passing = any(each.is_passing for each in freshness.cautions(self.user, self.date, self.user.participant_id))
        return HttpResponse(status=204, headers={} if passing else {"HX-Refresh": "true"})
