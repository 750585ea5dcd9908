"""A day's results, as lists."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from margin.dashboard import standings
from margin.dashboard.filters import AccountResultFilters, MarginCallFilters
from margin.dashboard.tables import AccountResultTable, MarginCallTable, RankingTable
from margin.dashboard.views.base import DayPage
from margin.runs.models import AccountResult, ParticipantResult
from tabular.web.lists import ListPage


class Capital(DayPage, ListPage):
    model = ParticipantResult
    table_class = RankingTable
    title = _("Capital")
    description = _("Every participant, the weakest first.")

    def get_rows(self) -> list[standings.Place]:
        return standings.ranking(self.user, self.date)


class Requirements(DayPage, ListPage):
    model = AccountResult
    table_class = AccountResultTable
    filterset_class = AccountResultFilters
    title = _("Margin by account")
    empty_text = _("No account has been computed for this day.")

    def get_queryset(self) -> QuerySet[Any]:
        results = standings.account_results(self.user, self.date).select_related("participant", "account__client")
        return results.order_by("account_id")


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
