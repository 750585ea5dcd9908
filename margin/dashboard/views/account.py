"""One account on a day, down to each line's article and arithmetic."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from accounts.models import Account
from margin.cases.calls.notice import language_of
from margin.cases.calls.states import owed
from margin.dashboard import documents, freshness, own_records
from margin.dashboard.tables import state_of
from margin.pages import standings
from margin.pages.base import DayPage
from margin.pages.explaining import explain
from margin.pages.links import address
from margin.rules.early_warning import charging_article
from margin.runs.findings import UNPAID_DEBIT
from margin.runs.models import AccountResult
from rates.calendar.service import desk_calendar
from tabular.web.downloads import language_asked, pdf_response
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage


class _ResultPage(DayPage, DetailPage):
    model = Account
    permission_required = "runs.view_accountresult"

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant", "client")

    @cached_property
    def versions(self) -> list[AccountResult]:
        results = AccountResult.visible_to(self.user).filter(account=self.object, date=self.date)
        return list(results.select_related("run"))

    @cached_property
    def result(self) -> AccountResult | None:
        """Return the current result, or the one that `?result=` names."""
        return next((each for each in self.versions if str(each.pk) == self.request.GET.get("result")), self.current)

    @property
    def current(self) -> AccountResult | None:
        return next((each for each in self.versions if each.is_current), None)


class AccountPage(_ResultPage):
    template_name = "dashboard/account.html"

    def get_title(self) -> str:
        return _("Account %(number)s") % {"number": self.object.number}

    def get_breadcrumbs(self) -> list[Link]:
        firm = Link(self.object.participant.name, address("participant", self.object.participant_id, day=self.date))
        return [firm] if self.user.participant_id else [self.home(), firm]

    def _debit_age(self) -> int | None:
        """Count the business days since the account was last without a debit."""
        finding = self.open_findings().filter(account=self.object, kind=UNPAID_DEBIT.code).first()
        calendar = desk_calendar()
        if finding and calendar.covers(finding.opened_on) and calendar.covers(self.date):
            return calendar.days_between(finding.opened_on, self.date)
        return None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        account, result = self.object.on(self.date), self.result
        equity, requirement = (result.equity, result.requirement) if result else (None, None)
        explained = explain(result) if result else None
        cash = explained.cash + sum(balance[2] for balance in explained.foreign_cash) if explained else None
        return super().get_context_data(
            account_then=account,
            result=result,
            state=result and state_of(result),
            surplus=None if equity is None or requirement is None else equity - requirement,
            charging_article=result and charging_article(result.run.rules(), of_client=True),
            explained=explained,
            own_records=result and own_records.named(result),
            price_differences=result and own_records.differences(result),
            positions_value=None if equity is None or cash is None else equity - cash,
            cautions=freshness.cautions(self.user, self.date, account.participant_id),
            chart=standings.account_chart(self.user, self.date, account.pk, with_equity=account.is_client),
            findings=self.open_findings().filter(account=account),
            debit_age=self._debit_age() if result and result.debit_owed else None,
            versions=self.versions,
            **kwargs,
        )


class MarginCallNotice(_ResultPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        debit = request.GET.get("debit") == "1"
        if not (self.current and owed(self.current, debit)):
            raise Http404
        with language_asked(request, language_of(self.object)):
            document = documents.margin_call_notice(self.current, debit)
            return pdf_response(request, document, f"{document.title} {self.object.number} {self.date}")
