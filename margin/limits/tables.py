from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from margin.limits.models import LimitNotice, Total, TradingVolume
from tabular.web.tables import (
    CodeColumn,
    Column,
    DayColumn,
    MessageColumn,
    NumberColumn,
    StatusColumn,
    Table,
    YesNoColumn,
)
from tabular.web.tags import status

TONES = {"within": "good", "near": "warning", "breach": "bad", "no_limit": "info"}


def class_column() -> MessageColumn:
    return MessageColumn(_("Option class"), orderable=True, order_by=["underlying__symbol", "on_future"])


class TotalTable(Table):
    holder_name = Column(linkify=True)
    participant = Column(empty_values=())
    class_name = class_column()
    side = Column(_("Side"))
    counted = NumberColumn()
    allowed = NumberColumn()
    headroom = NumberColumn(_("Headroom"), orderable=False)
    status = StatusColumn(tones=TONES)
    is_reportable = YesNoColumn()
    contracts = NumberColumn(visible=False)
    covered = NumberColumn(visible=False)
    uncovered = NumberColumn(visible=False)
    limit = NumberColumn(visible=False)
    hedged = NumberColumn(visible=False)
    exemption = NumberColumn(visible=False)
    article = Column(visible=False)
    falls_on = DayColumn()
    date = DayColumn(visible=False)
    is_provisional = YesNoColumn(visible=False)

    class Meta:
        model = Total
        fields: list[str] = []

    def before_render(self, request: Any) -> None:
        if request.user.participant_id:
            self.columns.hide("participant")

    def render_status(self, record: Total) -> str:
        badge = status(record.get_status_display(), TONES[record.status])
        return format_html("{} {}", badge, status(str(_("Provisional")), "warning")) if record.is_provisional else badge

    def value_status(self, record: Total) -> str:
        return record.get_status_display()

    def render_participant(self, record: Total) -> str:
        return record.participant.code if record.participant else str(_("All firms"))

    def value_participant(self, record: Total) -> str:
        return record.participant.name if record.participant else str(_("Linked by the regulator"))


class ClassTable(Table):
    name = MessageColumn(_("Option class"))
    category = Column(_("Category"))
    limit = NumberColumn(_("Position limit"))
    limit_article = CodeColumn(_("Article"))
    limit_since = DayColumn(_("Stated since"))
    threshold = NumberColumn(_("Reporting threshold"))
    threshold_article = CodeColumn(_("Article"))
    changes_on = DayColumn(_("Changes on"))
    changes_to = NumberColumn(_("New limit"))

    class Meta:
        orderable = False


class NoticeTable(Table):
    subject = MessageColumn(_("Option class"))

    class Meta:
        model = LimitNotice
        fields = ["subject", "effective_from", "limit", "threshold", "reference"]


class VolumeTable(Table):
    class Meta:
        model = TradingVolume
        fields = ["underlying", "effective_from", "six_month_volume", "shares_outstanding"]
