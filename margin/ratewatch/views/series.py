"""One series: annex 4's chart, the life of its rate, and its closes."""

from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.ratewatch.forms import HistoryForm
from margin.ratewatch.links import page_of
from margin.ratewatch.reports.period import rulebook_name
from margin.ratewatch.views.base import WithOptions, permitted, under_rates
from margin.ratewatch.views.table import TONES
from rates.calendar.days import Calendar
from rates.calendar.service import desk_calendar
from rates.filters import CloseFilters
from rates.history.arrivals import confirm
from rates.history.timeline import Timeline
from rates.models import Close, ComputedRate, HistoryDefect, TrackingPair, Underlying
from rates.volatility.moves import to_percent
from tabular.web import charts, formats
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import Column, MessageColumn, PercentColumn, StatusColumn, Table, YesNoColumn
from tabular.web.tags import status


class StepTable(Table):
    reason = StatusColumn(tones=TONES)
    rate = PercentColumn()
    interval = PercentColumn(places=4)
    move = PercentColumn(places=4)
    cause = MessageColumn(visible=False)

    class Meta:
        model = ComputedRate
        fields = [
            "set_on",
            "applies_from",
            "reason",
            "rate",
            "interval",
            "move",
            "offside_days",
            "recorded_at",
            "superseded_at",
            "cause",
        ]
        row_attrs = {"class": lambda record: "muted" if record.superseded_at else ""}

    @cached_property
    def calendar(self) -> Calendar:
        return desk_calendar()

    def value_applies_from(self, record: ComputedRate) -> date:
        """Return the business day from which a step applies.

        The stored day follows the close, and may be a Saturday.
        """
        day = record.applies_from
        if record.set_on and record.set_on < day and self.calendar.covers(record.set_on):
            return self.calendar.next(record.set_on)
        return day

    def render_applies_from(self, record: ComputedRate) -> str:
        return formats.day(self.value_applies_from(record))


class SeriesPage(WithOptions, ListPage):
    model: Any = Underlying
    template_name = "ratewatch/series.html"
    table_class = StepTable
    options_class = HistoryForm
    default_days = 260
    empty_text = _("The rate was not set in this period.")

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.object)

    @cached_property
    def rulebook(self) -> str:
        return rulebook_name(self.option("rulebook"), self.period[1])

    def get_title(self) -> str:
        return f"{self.object} · {self.object.name}"

    def get_breadcrumbs(self) -> list[Link]:
        return under_rates()

    def get_actions(self) -> list[Link]:
        return permitted(
            self,
            (_("Closing prices"), f"{reverse('ratewatch:closes')}?underlying={self.object.pk}", "rates.view_close"),
            (
                _("Publish a rate"),
                f"{reverse('ratewatch:publish')}?underlying={self.object.pk}",
                "rates.add_marginrate",
            ),
        )

    def get_rows(self) -> QuerySet[ComputedRate]:
        """The period's steps, and the one in force when it began."""
        first, last = self.period
        steps = self.timeline.steps(self.rulebook)
        opening = steps.filter(superseded_at=None, applies_from__lt=first).values("pk")[:1]
        return steps.filter(Q(applies_from__range=self.period) | Q(set_on=last) | Q(pk__in=opening))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        defects = HistoryDefect.objects.filter(underlying__in=self.timeline.underlyings).select_related("underlying")
        return super().get_context_data(
            chart=self.chart(),
            publications=self.timeline.publications(),
            defects=[
                (defect, Close.objects.get(underlying=defect.underlying, date=defect.date)) for defect in defects[:10]
            ],
            **kwargs,
        )

    def chart(self) -> charts.LineChart:
        history = self.timeline.history(*self.period)
        days, sizes = history.days, history.moves.sizes(1)
        moves = [
            to_percent(size) if index and index not in history.defects else None for index, size in enumerate(sizes)
        ]
        lines = {gettext("Daily move"): moves, gettext("Rate in force"): self.timeline.in_force(self.rulebook, days)}
        if any(self.timeline.published(days)):
            lines[gettext("Computed rate")] = self.timeline.computed(self.rulebook, days)
        series = [charts.Series(label, list(zip(days, values, strict=True))) for label, values in lines.items()]
        return charts.LineChart(gettext("Margin rate against daily moves"), series, show=formats.percent)


class PairPage(SeriesPage):
    model = TrackingPair

    def get_title(self) -> str:
        return f"{self.object} · {gettext('Tracking error')}"

    def get_actions(self) -> list[Link]:
        address = f"{reverse('ratewatch:publish_tracking')}?pair={self.object.pk}"
        return permitted(self, (_("Publish a rate"), address, "rates.add_trackingrate"))


class CloseTable(Table):
    underlying = Column(
        accessor="underlying__symbol", verbose_name=_("Series"), linkify=lambda record: page_of(record.underlying)
    )
    is_confirmed = YesNoColumn()

    class Meta:
        model = Close
        fields = ["date", "underlying", "value", "source", "is_confirmed"]

    def render_is_confirmed(self, value: bool) -> str:
        """Show a badge for a confirmed close and nothing otherwise: "No" would cast doubt on one that needs no
        confirming.
        """
        return status(gettext("Confirmed"), "good") if value else ""

    def value_is_confirmed(self, value: bool) -> bool:
        return value


class Closes(ListPage):
    model = Close
    table_class = CloseTable
    filterset_class = CloseFilters
    description = _(
        "In dollars a unit, or in points for an index. Only a close after a jump or a gap needs confirming."
    )
    empty_text = _("No close is on record. Upload a file from the Bank of Canada, FRED or the European Central Bank.")

    def get_queryset(self) -> QuerySet[Close]:
        return super().get_queryset().select_related("underlying")

    def get_actions(self) -> list[Link]:
        return permitted(self, (_("Upload closing prices"), reverse("uploads:new", args=["closes"]), "rates.add_close"))


class ConfirmClose(FormPage):
    model = Close
    permission_required = "rates.confirm_close"
    template_name = "ratewatch/confirm.html"
    title = _("Confirm a close")
    submit_label = _("Confirm")
    success_message = _("The close is confirmed, and the rates that follow it are being recomputed.")

    def get_breadcrumbs(self) -> list[Link]:
        return [*under_rates(), Link(str(self.object.underlying), page_of(self.object.underlying))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        defect = self.object.underlying.defects.filter(date=self.object.date).first()
        return super().get_context_data(close=self.object, defect=defect, **kwargs)

    def save(self, form: Any) -> str:
        confirm(self.object)
        return page_of(self.object.underlying)
