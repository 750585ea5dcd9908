"""The settlement statement of an expiry day, as a page, a table and a PDF."""

import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from margin.contracts.settlement import cash_settled
from margin.contracts.statements import SettlementStatement
from margin.contracts.watch import latest_day
from margin.dashboard.contracts.filters import HolderFilters
from margin.pages.base import DayPage
from margin.rules.documents import rule_six_warning
from rates.products.models import Series
from tabular.web import formats
from tabular.web.downloads import pdf_response
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pdf import Document
from tabular.web.tables import CodeColumn, Column, MoneyColumn, NumberColumn, Table

EXPIRIES_SHOWN = 8


class SettlementTable(Table):
    participant = Column(_("Participant"))
    account = CodeColumn(_("Account"), linkify=lambda record: record["link"])
    series = CodeColumn(_("Series"))
    quantity = NumberColumn(_("Contracts"))
    fixing = NumberColumn(_("Fixing"))
    contract_value = MoneyColumn(_("Value of a contract"))
    amount = MoneyColumn(_("Received or paid"))
    net = MoneyColumn(_("Net of the account"), default="")

    class Meta:
        orderable = False


class SettlementPage(DayPage, ListPage):
    model = Account
    permission_required = ["contracts.view_fixing", "positions.view_position"]
    template_name = "contracts/settlement.html"
    table_class = SettlementTable
    filterset_class = HolderFilters
    title = _("Cash settlement")
    description = _("What each account receives at expiry, or pays when the amount is below zero (article 6676).")
    empty_text = _("No account held an option that settled in cash on this day.")

    @cached_property
    def expiries(self) -> list[datetime.date]:
        past = (
            cash_settled(Series.usable_by(self.user))
            .filter(expiry__lte=latest_day() or timezone.localdate())
            .order_by("-expiry")
        )
        return list(past.values_list("expiry", flat=True).distinct()[:EXPIRIES_SHOWN])

    def default_date(self) -> datetime.date:
        return self.expiries[0] if self.expiries else super().default_date()

    def neighbours(self) -> tuple[datetime.date | None, datetime.date | None]:
        days = cash_settled(Series.usable_by(self.user)).order_by("expiry").values_list("expiry", flat=True)
        return days.filter(expiry__lt=self.date).last(), days.filter(expiry__gt=self.date).first()

    @cached_property
    def statement(self) -> SettlementStatement:
        accounts = super().get_rows()
        assert isinstance(accounts, QuerySet)
        return SettlementStatement(self.date, accounts)

    def get_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "participant": each.account.participant.code,
                "account": each.account.number,
                "link": reverse("dashboard:account", args=[each.account.pk], query={"date": self.date}),
                "series": str(line.series),
                "quantity": line.quantity,
                "fixing": line.fixing and line.fixing.value,
                "contract_value": line.contract_value,
                "amount": line.amount,
                "net": each.net if line is each.lines[-1] else None,
            }
            for each in self.statement.accounts
            for line in each.lines
        ]

    def get_actions(self) -> list[Link]:
        query = self.request.GET.copy()
        query["date"], query["export"] = self.date.isoformat(), "pdf"
        actions = [Link("PDF", f"?{query.urlencode()}")]
        if self.user.has_perm("contracts.add_fixing"):
            actions.insert(0, Link(_("Enter a fixing"), f"{reverse('admin:contracts_fixing_add')}?date={self.date}"))
        return actions

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.GET.get("export") == "pdf" and self.filters and self.filters.is_valid():
            return pdf_response(request, statement_document(self.statement), f"{self.title} {self.date}")
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(statement=self.statement, **kwargs)


def statement_document(statement: SettlementStatement) -> Document:
    document = Document(gettext("Settlement statement"), formats.day(statement.day))
    document.paragraph(gettext("Bourse de Montréal, Rule Six, articles 6674, 6676 and 6791"))
    if caution := rule_six_warning(statement.day):
        document.paragraph(formats.worded(caution))
    document.paragraph(SettlementPage.description)
    for warning in statement.warnings():
        document.paragraph(warning)
    if not statement.accounts:
        document.paragraph(SettlementPage.empty_text)
    for each in statement.accounts:
        account = each.account
        document.heading(" · ".join(str(part) for part in (account.participant, account, account.client) if part))
        rows: list[list[Any]] = [
            [
                str(line.series),
                line.quantity,
                line.fixing and line.fixing.value,
                formats.money(line.contract_value),
                formats.money(line.amount),
            ]
            for line in each.lines
        ]
        rows.append([gettext("Net of the account"), "", "", "", formats.money(each.net)])
        header = [_("Series"), _("Contracts"), _("Fixing"), _("Value of a contract"), _("Received or paid")]
        document.table(header, rows, figures=[1, 2, 3, 4], total=True)
    return document
