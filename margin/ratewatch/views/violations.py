from django.utils.translation import gettext_lazy as _

from margin.ratewatch.forms import SummaryForm
from margin.ratewatch.reports.period import rulebook_name
from margin.ratewatch.reports.violations import ViolationRow, violation_summary
from margin.ratewatch.views.base import WithOptions, series_column
from rates.volatility import offside
from tabular.web import formats
from tabular.web.lists import ListPage
from tabular.web.tables import Column, DayColumn, MessageColumn, NumberColumn, PercentColumn, Table, YesNoColumn
from tabular.web.tags import status


class SummaryTable(Table):
    series = series_column()
    name = Column(_("Name"), accessor="subject__name")
    rate = PercentColumn(_("Margin rate"))
    first = DayColumn(_("Start date"), accessor="summary__first")
    last = DayColumn(_("End date"), accessor="summary__last")
    trading_days = NumberColumn(_("Trading days"), accessor="summary__trading_days")
    offside_days = NumberColumn(_("Offside days"), accessor="summary__offside_days")
    share = PercentColumn(_("Share of days offside"), accessor="summary__share")
    threshold = PercentColumn(_("Violation threshold"))
    exceeded = YesNoColumn(_("Threshold exceeded"), accessor="summary__exceeded")
    problem = MessageColumn(_("Note"), visible=False)

    def render_exceeded(self, value: bool) -> str:
        return status(formats.shown(value), "bad" if value else "good")

    def value_exceeded(self, value: bool) -> bool:
        return value


class Violations(WithOptions, ListPage):
    title = _("Violation summary")
    template_name = "ratewatch/violations.html"
    table_class = SummaryTable
    options_class = SummaryForm
    default_days = offside.WINDOW
    empty_text = _("There is no close in this period.")

    @property
    def rulebook(self) -> str:
        return rulebook_name(self.option("rulebook"), self.period[1])

    def get_rows(self) -> list[ViolationRow]:
        if not self.options_form.is_valid():
            return []
        return violation_summary(*self.period, self.rulebook, daily_rates=self.option("daily_rates"))
