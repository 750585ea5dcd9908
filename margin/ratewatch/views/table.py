"""The rate table of a day, and the forms that publish a rate."""

from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.ratewatch.forms import MarginRateForm, RulebookForm, TrackingRateForm
from margin.ratewatch.links import page_of
from margin.ratewatch.reports.period import latest_day, rulebook_name
from margin.ratewatch.reports.table import RateRow, rate_table
from margin.ratewatch.views.base import Prefilled, WithOptions, permitted, series_column, under_rates
from rates.models import MarginRate, TrackingRate
from rates.models.computed import REASONS
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import Dated
from tabular.web.tables import Column, DayColumn, MessageColumn, NumberColumn, PercentColumn, Table
from tabular.web.tags import status

BASES = {**REASONS, "published": _("Published"), "none": _("No rate")}
TONES = {"violation": "warning", "surcharge": "warning", "suspended": "bad", "none": "bad", "published": "info"}


class RateTable(Table):
    series = series_column()
    name = Column(_("Name"))
    group = NumberColumn(_("Group"))
    close = NumberColumn(_("Closing price"), places=6)
    rate = PercentColumn(_("Rate in force"), accessor="in_force__rate")
    basis = Column(_("Basis"))
    since = DayColumn(_("Set on"))
    computed = PercentColumn(_("Computed rate"), accessor="in_force__computed", visible=False)
    interval = PercentColumn(_("Margin interval"), places=2)
    next_rate = PercentColumn(_("New rate next day"))
    problem = MessageColumn(_("Note"), visible=False)

    def render_basis(self, value: str) -> str:
        return status(BASES[value], TONES.get(value, "neutral"))

    def value_basis(self, value: str) -> str:
        return str(BASES[value])


class Rates(WithOptions, Dated, ListPage):
    title = _("Margin rates")
    template_name = "ratewatch/rates.html"
    table_class = RateTable
    options_class = RulebookForm

    def default_date(self) -> date:
        return latest_day()

    @property
    def rulebook(self) -> str:
        return rulebook_name(self.option("rulebook"), self.date)

    def get_rows(self) -> list[RateRow]:
        return rate_table(self.date, self.rulebook) if self.options_form.is_valid() else []

    def get_actions(self) -> list[Link]:
        return permitted(
            self,
            (_("Publish a rate"), reverse("ratewatch:publish"), "rates.add_marginrate"),
            (_("Upload closing prices"), reverse("uploads:new", args=["closes"]), "rates.add_close"),
        )


class Publish(Prefilled):
    model: Any = MarginRate
    form_class: Any = MarginRateForm
    title = _("Publish a rate")
    description = _("A published rate overrides the computed one, and the accounts concerned are recomputed.")
    submit_label = _("Publish")
    success_message = _("The rate is published.")

    def get_title(self) -> Any:
        return _("Amend or end a published rate") if "pk" in self.kwargs else self.title

    def get_breadcrumbs(self) -> list[Link]:
        return under_rates()

    def save(self, form: Any) -> str:
        return page_of(form.save().underlying)


class PublishTracking(Publish):
    model = TrackingRate
    form_class = TrackingRateForm

    def save(self, form: Any) -> str:
        return page_of(form.save().pair)
