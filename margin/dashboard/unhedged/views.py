from decimal import Decimal
from typing import Any

from django import forms
from django.core.paginator import Page as Leaf
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_tables2 import A

from accounts.models import Participant
from margin.dashboard.unhedged.explanation import AccountExplanation
from margin.dashboard.unhedged.filters import ParticipantFilter
from margin.dashboard.unhedged.margins import (
    CurrencyMargin,
    capital_results,
    currency_margins_on,
    results_with_currency,
)
from margin.pages.base import DayPage
from margin.pages.explaining import line_of
from margin.pages.standings import doubts_of
from margin.unhedged.elections import elections_on
from margin.unhedged.models import CurrencyElection
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import Column, MoneyColumn, NumberColumn, Table, YesNoColumn

ACCOUNTS_A_PAGE = 10
SEE_RESULTS = "runs.view_participantresult"
ELECTION_FIELDS = ["participant", "effective_from", "alternative_method", "exclude_non_allowable", "note"]


def currency_address(record: CurrencyMargin) -> str:
    return f"{reverse('unhedged:currency', args=[record.participant.pk, record.currency])}?date={record.capital.date}"


class ResultsPage(DayPage):
    model = Participant
    permission_required = SEE_RESULTS


class CurrencyMarginTable(Table):
    participant = Column(_("Participant"), accessor="participant__code")
    currency = Column(_("Currency"), linkify=currency_address)
    group = NumberColumn(_("Group"), accessor="concentration__group", orderable=False)
    firm_margin = MoneyColumn(_("Margin on the firm's positions"))
    client_margin = MoneyColumn(_("Margin on clients' positions"))
    margin = MoneyColumn(_("Total"))
    threshold = MoneyColumn(_("Concentration threshold"), orderable=False)
    charge = MoneyColumn(_("Concentration charge"), accessor="concentration__charge", orderable=False)
    is_complete = YesNoColumn(verbose_name=_("Complete"), accessor="capital__is_complete", visible=False)
    is_provisional = YesNoColumn(verbose_name=_("Provisional"), accessor="capital__is_provisional", visible=False)


class Overview(ResultsPage, ListPage):
    template_name = "unhedged/overview.html"
    table_class = CurrencyMarginTable
    filterset_class = ParticipantFilter
    title = _("Unhedged currency")
    description = _("Margin under article 7210, currency by currency. Follow a currency to see how it is worked out.")
    empty_text = _("No account computed for this day holds foreign currency.")

    def participants(self) -> QuerySet[Participant]:
        rows = super().get_rows()
        assert isinstance(rows, QuerySet)
        return rows

    def get_rows(self) -> list[CurrencyMargin]:
        return currency_margins_on(self.date, self.participants())

    def get_actions(self) -> list[Link]:
        return [Link(_("Currency elections"), reverse("unhedged:elections"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        results = capital_results(self.date, self.participants())
        incomplete = [each.participant.code for each in results if not each.is_complete]
        return super().get_context_data(incomplete=incomplete, doubts=doubts_of(results), **kwargs)


class CurrencyPage(ResultsPage):
    template_name = "unhedged/currency.html"

    def get_title(self) -> str:
        return f"{self.kwargs['currency']} · {self.object.name}"

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Overview.title, f"{reverse('unhedged:overview')}?date={self.date}")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        currency, only = self.kwargs["currency"], self.get_queryset().filter(pk=self.object.pk)
        row = next((each for each in currency_margins_on(self.date, only) if each.currency == currency), None)
        if row:
            page, explanations = self._accounts(only, currency)
            kwargs |= {
                "page": page,
                "explanations": explanations,
                "netting_lines": [
                    line_of(each, row.capital.run.rules(), self.date) for each in (row.netting or {}).get("lines", ())
                ],
                "share": 100 * row.capital.run.rules()["concentration_threshold"],
                "article": row.capital.run.rules().cite("7210 5) D)"),
                "elections": elections_on(self.object.pk, self.date),
            }
        return super().get_context_data(row=row, **kwargs)

    def _accounts(self, only: QuerySet[Participant], currency: str) -> tuple[Leaf[Any], list[AccountExplanation]]:
        """Return a page of accounts with their explanations: the firm's own first, then the largest margins."""
        results = results_with_currency(self.date, only)
        ranked = sorted(
            (is_client, -Decimal(margins[currency]), pk)
            for pk, is_client, margins in results.values_list("pk", "is_client", "currency_margins")
            if margins and currency in margins
        )
        page = Paginator([pk for _, _, pk in ranked], ACCOUNTS_A_PAGE).get_page(self.request.GET.get("page"))
        shown = (
            results.select_related("account__client", "explanation", "run")
            .prefetch_related("explanation__bundle")
            .in_bulk(list(page))
        )
        return page, [AccountExplanation(shown[pk], currency) for pk in page if pk in shown]


class ElectionTable(Table):
    edit = Column("", empty_values=(), orderable=False, exclude_from_export=True, linkify=("unhedged:edit", [A("pk")]))

    class Meta:
        model = CurrencyElection
        fields = ELECTION_FIELDS

    def render_edit(self) -> str:
        return str(_("Edit"))


class ElectionList(ListPage):
    model = CurrencyElection
    table_class = ElectionTable
    description = _("A participant's choices for its own accounts. Each holds until the next.")
    empty_text = _("Nothing is elected: paragraph 2 applies to every position.")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant")

    def get_table(self) -> Table:
        table = super().get_table()
        if not self.user.has_perm("unhedged.change_currencyelection"):
            table.columns.hide("edit")
        return table

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Overview.title, reverse("unhedged:overview"))]

    def get_actions(self) -> list[Link]:
        may_elect = self.user.has_perm("unhedged.add_currencyelection")
        return [Link(_("Record an election"), reverse("unhedged:elect"))] if may_elect else []


class ElectionForm(forms.ModelForm[CurrencyElection]):
    class Meta:
        model = CurrencyElection
        fields = ELECTION_FIELDS


class ElectionPage(FormPage):
    model = CurrencyElection
    form_class = ElectionForm
    title = _("Currency election")
    description = _("The figures of the days from that date on are computed again.")

    def get_form_kwargs(self) -> dict[str, Any]:
        own = {} if "pk" in self.kwargs else {"initial": {"participant": self.user.participant_id}}
        return super().get_form_kwargs() | own

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Currency elections"), reverse("unhedged:elections"))]

    def save(self, form: ElectionForm) -> str:
        form.save()
        return reverse("unhedged:elections")
