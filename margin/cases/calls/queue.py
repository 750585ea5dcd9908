"""The table and the filters of the queue of margin calls."""

import datetime
from functools import cached_property
from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter, DateFilter, ModelChoiceFilter

from accounts.models import Participant
from margin.cases.calls import means
from margin.cases.calls.notice import language_of
from margin.cases.calls.states import TONES, State, age
from margin.pages.links import address
from rates.calendar.days import Calendar
from rates.calendar.service import desk_calendar
from tabular.web.filters import FilterSet, KeyFilter, SearchFilter
from tabular.web.tables import CodeColumn, Column, DayColumn, MoneyColumn, NumberColumn, Table, YesNoColumn
from tabular.web.tags import status


class CallFilters(FilterSet):
    q = SearchFilter("account__number", "account__client__name")
    participant = ModelChoiceFilter(queryset=Participant.unscoped.all(), label=_("Participant"))
    state = ChoiceFilter(label=_("Status"), choices=State.choices, empty_label=_("Outstanding calls"))
    issued_on = DateFilter(label=_("Issued on"))
    account = KeyFilter()


class MarginCallTable(Table):
    """The calls of `states.calls`, with the `requirement`, `equity` and `is_provisional` of their figures."""

    today: datetime.date

    date = DayColumn(_("Date"), accessor="figures_of", visible=False)
    participant = Column(_("Participant"), accessor="participant__code")
    account = CodeColumn(
        _("Account"),
        accessor="account__number",
        linkify=lambda record: address("account", record.account_id, day=record.figures_of),
    )
    holder = Column(_("Holder"), accessor="account__client__name", empty_values=())
    requirement = MoneyColumn(_("Requirement"), visible=False)
    equity = MoneyColumn(_("Equity"), visible=False)
    charge = MoneyColumn(_("Amount to deposit"), accessor="outstanding")
    called = MoneyColumn(_("Amount called"))
    state = Column(_("Status"), linkify=lambda record: address("finding", record.pk))
    age = NumberColumn(_("Age, in business days"), empty_values=(), order_by="-opened_on")
    issued_on = DayColumn(_("Issued on"), visible=False)
    due_on = DayColumn(_("Deadline"))
    met_by = Column(_("Met by"), orderable=False)
    is_provisional = YesNoColumn(_("Provisional"), visible=False)
    notice = CodeColumn(_("Margin-call notice"), accessor="outstanding", orderable=False, exclude_from_export=True)

    @cached_property
    def calendar(self) -> Calendar:
        return desk_calendar()

    def render_holder(self, value: str | None, record: Any) -> str:
        return value or str(record.account.get_type_display())

    def render_state(self, record: Any) -> str:
        badge = status(self.value_state(record), TONES[record.state])
        return (
            format_html("{} {}", badge, status(gettext("Provisional"), "warning")) if record.is_provisional else badge
        )

    def value_state(self, record: Any) -> str:
        return str(State(record.state).label)

    def render_age(self, record: Any) -> Any:
        return self.columns["age"].default if (days := self.value_age(record)) is None else days

    def value_age(self, record: Any) -> int | None:
        return age(record, self.today, self.calendar)

    def render_met_by(self, value: dict[str, str]) -> str:
        return means.named(value)

    value_met_by = render_met_by

    def render_notice(self, value: Any, record: Any) -> str:
        is_french = language_of(record.account) == "fr"
        other, words = ("en", gettext("in English")) if is_french else ("fr", gettext("in French"))
        url = address("margin-call-notice", record.account_id, day=record.figures_of)
        return format_html(
            '<a href="{0}">PDF</a> · <a class="plain" href="{0}&amp;language={1}">{2}</a>', url, other, words
        )
