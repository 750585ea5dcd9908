"""A day's results, as lists."""

from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.http import Http404, HttpRequest
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django.utils.translation import override

from margin.cases.calls.notice import language_of
from margin.cases.calls.queue import CallFilters, MarginCallTable
from margin.cases.calls.service import short_result
from margin.cases.calls.states import State, calls
from margin.dashboard import documents, freshness
from margin.dashboard.filters import AccountResultFilters
from margin.dashboard.tables import AccountResultTable, RankingTable
from margin.findings.models import Finding
from margin.limits import clock
from margin.pages import standings
from margin.pages.base import DayPage, FirmList
from margin.runs.models import AccountResult, ParticipantResult
from tabular.web.downloads import pdf_response
from tabular.web.filters import FilterSet
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import Table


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
    table_class: type[Table] = AccountResultTable
    filterset_class: type[FilterSet] = AccountResultFilters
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
    """The one queue of margin calls. `?export=pdf` prints the notices of those on the page that have been issued."""

    table_class = MarginCallTable
    filterset_class = CallFilters
    title = _("Margin calls")
    description = _(
        "Client accounts whose equity is below their margin. Each shortfall is charged to the firm’s capital."
    )
    empty_text = _("No client account that could be computed is under margin on this day.")

    @cached_property
    def until(self) -> date:
        """The latest day also shows what has been done since its close."""
        return self.date if self.date < standings.latest_day(self.user) else date.max

    @cached_property
    def today(self) -> date:
        return min(clock.today(), self.until)

    def get_queryset(self) -> QuerySet[Any]:
        findings = Finding.visible_to(self.user)
        if self.request.GET.get("state") not in (State.MET, State.LAPSED):
            findings = findings.filter(Q(closed_on=None) | Q(closed_on__gt=self.until))
        result = AccountResult.unscoped.filter(
            account=OuterRef("account"), date=OuterRef("figures_of"), is_current=True
        )
        figures = {name: Subquery(result.values(name)[:1]) for name in ("requirement", "equity")}
        rows: QuerySet[Any] = calls(findings, self.today, self.until).annotate(
            **figures, is_provisional=Exists(result.filter(doubts__isnull=False))
        )
        return rows.select_related("participant", "account__client").order_by("-outstanding", "-closed_on")

    def get_table(self) -> Table:
        table = super().get_table()
        table.today = self.today
        for name in ("charge", "notice") if self.request.GET.get("state") in (State.MET, State.LAPSED) else ("met_by",):
            table.columns.hide(name)
        return table

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.GET.get("export") != "pdf":
            return super().get(request, *args, **kwargs)
        notices = []
        for call in self._printable(super().get_context_data()["table"]):
            with override(language_of(call.account)):
                notices.append(documents.margin_call_notice(short_result(call, self.until)))
        if not notices:
            raise Http404
        return pdf_response(request, notices[0], f"{self.title} {self.date}", notices[1:])

    def _printable(self, table: Table) -> list[Any]:
        return [row.record for row in table.page.object_list if row.record.issued_on and row.record.outstanding]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        results = [place.result for place in self.places if place.result]
        context = super().get_context_data(
            called=sum(result.deficient_accounts for result in results),
            shortfall=sum(result.client_deficiencies for result in results),
            incomplete=sum(result.incomplete_accounts for result in results),
            **kwargs,
        )
        waiting = calls(Finding.visible_to(self.user).filter(closed_on=None), self.today).filter(state=State.TO_ISSUE)
        can_issue = self.user.has_perm("cases.manage_call") and waiting.exists()
        return context | {"printable": len(self._printable(context["table"])), "can_issue": can_issue}
