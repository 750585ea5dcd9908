from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.ratewatch.forms import ComparisonForm
from margin.ratewatch.reports.comparison import DAYS_COMPARED, METHODS, ComparisonRow, compare_methods, totals
from margin.ratewatch.views.base import WithOptions
from rates.volatility.backtest import Performance
from tabular.web.lists import ListPage
from tabular.web.tables import Column, MessageColumn, NumberColumn, PercentColumn, Table
from tabular.wording import Message


@dataclass(frozen=True)
class ExportedRow:
    series: str
    method: str
    result: Performance | None
    interval: Decimal | None
    problem: Message | None


class ExportedTable(Table):
    """A row for each series and method, which sorts and filters better in a spreadsheet than the page's layout."""

    series = Column(_("Series"))
    method = Column(_("Method"))
    days = NumberColumn(_("Days with a rate"), accessor="result__days")
    last_rate = PercentColumn(_("Last rate"), accessor="result__last_rate")
    average_rate = PercentColumn(_("Average rate"), accessor="result__average_rate")
    coverage = PercentColumn(_("Coverage"), accessor="result__coverage")
    violations = NumberColumn(_("Days not covered"), accessor="result__violations")
    changes = NumberColumn(_("Rate changes"), accessor="result__changes")
    interval = PercentColumn(_("Margin interval"))
    problem = MessageColumn(_("Note"))


class Comparison(WithOptions, ListPage):
    title = _("Backtest of rate methods")
    template_name = "ratewatch/comparison.html"
    table_class = ExportedTable
    options_class = ComparisonForm
    default_days = DAYS_COMPARED

    @cached_property
    def compared(self) -> list[ComparisonRow]:
        if not self.options_form.is_valid():
            return []
        return compare_methods(*self.period, floors=not self.option("without_floors"))

    def get_rows(self) -> list[ExportedRow]:
        return [
            ExportedRow(
                row.series, gettext(METHODS[method]), result, row.interval and round(row.interval, 4), row.problem
            )
            for row in self.compared
            for method, result in row.results.items()
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        overall = [(METHODS[method], result) for method, result in totals(self.compared).items()]
        return super().get_context_data(rows=self.compared, totals=overall, **kwargs)
