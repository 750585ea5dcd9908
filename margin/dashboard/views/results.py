"""A day's results, as lists."""

from typing import Any

from django.db.models import QuerySet
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from margin.dashboard import freshness
from margin.dashboard.filters import AccountResultFilters, MarginCallFilters
from margin.dashboard.tables import AccountResultTable, MarginCallTable, RankingTable
from margin.pages import standings
from margin.pages.base import DayPage, FirmList
from margin.runs.models import AccountResult, ParticipantResult
from tabular.web.lists import ListPage
from tabular.web.navigation import Link


class Capital(DayPage, ListPage):
    model = ParticipantResult
    table_class = RankingTable
    title = _("Capital")
    description = _("Every participant, the weakest first.")

    def get_breadcrumbs(self) -> list[Link]:
        return [self.home()]

    def get_rows(self) -> list[standings.RankedFirm]:
        return standings.ranking(self.user, self.date)


class Requirements(DayPage, FirmList):
    model = AccountResult
    template_name = "dashboard/results.html"
    table_class = AccountResultTable
    filterset_class = AccountResultFilters
    title = _("Margin by account")
    empty_text = _("No account has been computed for this day.")

    def get_queryset(self) -> QuerySet[Any]:
        results = standings.account_results(self.user, self.date).select_related("participant", "account__client")
        return results.order_by("account_id")

    @cached_property
    def places(self) -> list[standings.RankedFirm]:
        """The participants that the list is about."""
        assert self.filters is not None
        if not self.filters.is_valid():
            return []
        chosen = self.filters.form.cleaned_data["participant"]
        return [place for place in standings.ranking(self.user, self.date) if chosen in (None, place.participant)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            cautions=freshness.cautions(self.user, self.date, self.user.participant_id),
            doubts=standings.doubts_of(place.result for place in self.places),
            unheard=[place.participant.code for place in self.places if not place.result],
            **kwargs,
        )


class MarginCalls(Requirements):
    table_class = MarginCallTable
    filterset_class = MarginCallFilters
    title = _("Margin calls")
    description = _(
        "Client accounts whose equity is below their margin. Each shortfall is charged to the firm’s capital."
    )
    empty_text = _("No client account that could be computed is under margin on this day.")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().filter(deficiency__gt=0).order_by("-deficiency")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        results = [place.result for place in self.places if place.result]
        return super().get_context_data(
            called=sum(result.deficient_accounts for result in results),
            shortfall=sum(result.client_deficiencies for result in results),
            incomplete=sum(result.incomplete_accounts for result in results),
            **kwargs,
        )
