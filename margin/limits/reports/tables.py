import datetime
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from margin.limits import clock
from margin.limits.reports.badges import badge
from margin.limits.reports.models import ImmediateReport, WeeklyReport
from margin.limits.tables import class_column
from tabular.web import formats
from tabular.web.tables import CodeColumn, Column, DayColumn, LinesColumn, MessageColumn, NumberColumn, Table
from tabular.web.tags import status


class WeeklyTable(Table):
    date = DayColumn(linkify=True)
    status = Column()

    class Meta:
        model = WeeklyReport
        fields = ["date", "participant", "due_on", "status", "filed_on"]

    @cached_property
    def today(self) -> datetime.date:
        return clock.today()

    def render_status(self, record: WeeklyReport) -> str:
        return status(*badge(record, self.today))

    def value_status(self, record: WeeklyReport) -> str:
        return badge(record, self.today)[0]


class _ContractsTable(Table):
    class_name = MessageColumn(_("Option class"), orderable=True, order_by=["underlying", "on_future"])
    side_label = MessageColumn(_("Side"), orderable=True)
    long = NumberColumn(_("Long contracts"))
    covered = NumberColumn(_("Short, covered"))
    uncovered = NumberColumn(_("Short, uncovered"))
    futures = NumberColumn(_("Futures"))
    contracts = NumberColumn(_("Total"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not any(row.on_future for row in self.data.data):
            self.columns.hide("futures")
        if self.data.data and all(row.is_gross for row in self.data.data):
            for name in ("covered", "futures"):
                self.columns.hide(name)
                self.columns[name].column.exclude_from_export = True
            self.columns["side_label"].column.verbose_name = _("Contracts")
            self.columns["uncovered"].column.verbose_name = _("Short contracts")


class LineTable(_ContractsTable):
    reference = CodeColumn(_("Reference"))
    name = Column(_("Name"))
    address = LinesColumn(_("Address"))
    capacity_label = MessageColumn(_("Capacity"), orderable=True)
    group = Column(_("Added with"))
    equivalent_count = NumberColumn(_("Equivalent contracts"))

    class Meta:
        sequence = ["reference", "name", "address", "capacity_label", "group", "..."]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if all(line.equivalent_count == line.contracts for line in self.data.data):
            self.columns.hide("equivalent_count")
        if not any(line.group for line in self.data.data):
            self.columns.hide("group")


class ClassTotalTable(_ContractsTable):
    holders = NumberColumn(pgettext_lazy("of positions", "Holders"))


class DifferenceTable(Table):
    name = Column(_("Position holder"), accessor="line__name")
    class_name = MessageColumn(_("Option class"), accessor="line__class_name")
    side = MessageColumn(_("Side"), accessor="line__side_label")
    change = MessageColumn(_("Difference"))
    before = Column(_("Before"), orderable=False)
    after = Column(_("After"), orderable=False)

    def render_before(self, value: Any) -> str:
        return ", ".join(formats.shown(value).splitlines())

    render_after = render_before


class ImmediateTable(Table):
    holder_name = Column(linkify=True)
    class_name = class_column()
    side = Column(_("Side"))

    class Meta:
        model = ImmediateReport
        fields = ["holder_name", "participant", "class_name", "side", "reason", "filed_at"]
