from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from margin.pages.links import address
from margin.pages.standings import TONES
from margin.studies.models import AccountChange, ParticipantChange, Study
from tabular.web.tables import (
    ChangeColumn,
    CodeColumn,
    Column,
    MessageColumn,
    MoneyColumn,
    NumberColumn,
    StatusColumn,
    Table,
    YesNoColumn,
)

STATUS_TONES = {Study.Status.RUNNING: "info", Study.Status.DONE: "good", Study.Status.FAILED: "bad"}


class StudyTable(Table):
    study = Column(_("Study"), empty_values=(), order_by="pk", linkify=lambda record: record.get_absolute_url())
    participant = Column(default=_("The whole book"))
    status = StatusColumn(tones=STATUS_TONES)

    class Meta:
        model = Study
        fields = ["study", "kind", "date", "participant", "status", "requested_by", "requested_at"]

    def render_study(self, record: Study) -> str:
        return str(record)

    value_study = render_study


class ParticipantChangeTable(Table):
    participant = Column(linkify=lambda record: address("participant", record.participant_id, day=record.study.date))
    requirement_change = ChangeColumn()
    inventory_gain = ChangeColumn()
    clients_falling = NumberColumn()
    excess_before = MoneyColumn()
    excess_after = MoneyColumn()
    standing_after = StatusColumn(tones=TONES)
    standing_before = Column(visible=False)
    falls_deficient = YesNoColumn(visible=False)
    requirement_before = MoneyColumn(visible=False)
    requirement_after = MoneyColumn(visible=False)
    client_deficiencies_before = MoneyColumn(visible=False)
    client_deficiencies_after = MoneyColumn(visible=False)
    known_excess_after = MoneyColumn(visible=False)
    accounts_left_out = NumberColumn(visible=False)

    class Meta:
        model = ParticipantChange
        fields = ["participant"]


class AccountChangeTable(Table):
    account = CodeColumn(linkify=lambda record: address("account", record.account_id, day=record.study.date))
    client = Column(accessor="account__client__name", verbose_name=_("Client"))
    participant = Column(accessor="participant__code", verbose_name=_("Participant"))
    requirement_before = MoneyColumn()
    requirement_after = MoneyColumn(visible=False)
    requirement_change = ChangeColumn()
    gain = ChangeColumn()
    deficiency_before = MoneyColumn()
    deficiency_after = MoneyColumn()
    falls_deficient = YesNoColumn(visible=False)
    gap = MessageColumn(default="")

    class Meta:
        model = AccountChange
        fields = ["account"]


class ArticleTable(Table):
    article = Column(verbose_name=_("Article"))
    before = MoneyColumn(verbose_name=_("Requirement before"))
    after = MoneyColumn(verbose_name=_("Requirement after"))
    change = ChangeColumn(verbose_name=_("Change in requirement"))


def article_rows(study: Study) -> list[dict[str, Any]]:
    """Return the requirement by article before and after, the largest change first."""
    sides = (
        (row["article"], Decimal(row["before"]), Decimal(row["after"])) for row in study.outcome.get("articles", [])
    )
    rows = [
        {"article": name, "before": before, "after": after, "change": after - before} for name, before, after in sides
    ]
    return sorted(rows, key=lambda row: -abs(row["change"]))


def without(study: Study, column: str) -> list[str]:
    """Return the columns to leave out: that of gains in an impact study, in which no price moves."""
    return [column] if study.kind == Study.Kind.IMPACT else []
