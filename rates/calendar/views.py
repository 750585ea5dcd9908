from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from rates.calendar.filters import HolidayFilters
from rates.calendar.models import Holiday
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import Column, Table


class HolidayTable(Table):
    name = Column(_("Name"), orderable=False)

    class Meta:
        model = Holiday
        fields = ["date", "name", "exchange_closed", "bank_closed"]


class HolidayList(ListPage):
    model = Holiday
    table_class = HolidayTable
    filterset_class = HolidayFilters
    description = _("Due dates and expiries follow these days. Choose a year to see past ones.")

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows if self.request.GET.get("year") else rows.filter(date__year__gte=timezone.localdate().year)

    def get_actions(self) -> list[Link]:
        may_edit = self.request.user.has_perm("calendar.change_holiday")
        return [Link(_("Edit"), reverse("admin:calendar_holiday_changelist"))] if may_edit else []
