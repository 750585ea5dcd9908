"""The tables of results and findings, which several pages show."""

from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from accounts.models import AccountType
from margin.findings.kinds import Severity
from margin.findings.models import Finding
from margin.pages.links import address
from margin.pages.standings import RankedFirm, account_then, excess_term
from margin.rulebooks.in_force import rulebook_on
from margin.runs.models import marked
from tabular.web import formats
from tabular.web.tables import (
    ChangeColumn,
    CodeColumn,
    Column,
    DayColumn,
    MessageColumn,
    MoneyColumn,
    PercentColumn,
    StatusColumn,
    Table,
)
from tabular.web.tags import status

SEVERITY_TONES = {Severity.CRITICAL: "bad", Severity.WARNING: "warning", Severity.NOTICE: "info"}


class RankingTable(Table):
    code = Column(_("Code"), accessor="participant__code", visible=False)
    participant = Column(
        _("Participant"),
        accessor="participant__name",
        linkify=lambda record: address("participant", record.participant.pk, day=record.day),
    )
    label = Column(_("Capital status"), order_by="rank")
    excess = MoneyColumn(_("Excess capital"), accessor="result__excess", order_by="rank__1", empty_values=())
    change = ChangeColumn(_("Change on the day"))
    total_margin = MoneyColumn(_("Total margin required"), accessor="result__total_margin")
    cushion = PercentColumn(_("Excess to margin"), places=1)
    largest_charge = Column(_("Largest charge computed"), orderable=False)

    def __init__(self, data: Any = None, *args: Any, **options: Any) -> None:
        super().__init__(data, *args, **options)
        if data:
            self.columns["excess"].column.verbose_name = excess_term(rulebook_on(data[0].day))

    def render_label(self, record: RankedFirm) -> str:
        return status(record.label, record.tone)

    def value_label(self, value: str) -> str:
        return value

    def render_excess(self, value: Any, record: RankedFirm) -> str:
        if value is None and record.result and record.result.excess_at_most is not None:
            return f"≤\N{NO-BREAK SPACE}{formats.money(record.result.excess_at_most)}"
        return formats.money(value)

    def value_excess(self, value: Any) -> Any:
        return value

    def render_total_margin(self, value: Any, record: RankedFirm) -> str:
        return ("" if record.result and record.result.is_complete else "≥\N{NO-BREAK SPACE}") + formats.money(value)

    def value_total_margin(self, value: Any, record: RankedFirm) -> Any:
        return value if record.result and record.result.is_complete else None


class AccountResultTable(Table):
    date = DayColumn(_("Date"), visible=False)
    participant = Column(_("Participant"), accessor="participant__code")
    account = CodeColumn(
        _("Account"),
        accessor="account__number",
        linkify=lambda record: address("account", record.account_id, day=record.date),
    )
    holder = Column(_("Holder"), accessor="account__client__name", empty_values=())
    state = Column(_("Status"), empty_values=(), orderable=False)
    requirement = MoneyColumn(_("Requirement"))
    equity = MoneyColumn(_("Equity"))
    charge = MoneyColumn(_("Charge to capital"))

    def render_holder(self, value: str | None, record: Any) -> str:
        holder = self.value_holder(value, record)
        if record.is_provisional and "state" not in self.columns:
            return format_html("{} {}", holder, status(gettext("Provisional"), "warning"))
        return holder

    def value_holder(self, value: str | None, record: Any) -> str:
        account = account_then(record)
        return account.client.name if account.client else str(account.get_type_display())

    def render_state(self, record: Any) -> str:
        return status(*state_of(record))

    def value_state(self, record: Any) -> str:
        return state_of(record)[0]


def state_of(result: Any) -> tuple[str, str]:
    """An account result's status, and its tone."""
    label, tone = _state_of(result)
    return marked(label, result), "warning" if result.is_provisional and tone != "bad" else tone


def _state_of(result: Any) -> tuple[str, str]:
    if not result.is_complete:
        return gettext("Incomplete"), "info"
    if result.deficiency:
        return gettext("Under margin"), "bad"
    if result.debit_owed:
        return gettext("Debit owed"), "warning"
    if account_then(result).type == AccountType.CLIENT_CASH:
        return gettext("Paid in full"), "good"
    return (gettext("Margin met"), "good") if result.is_client else (gettext("Firm account"), "neutral")


class FindingTable(Table):
    """A table of findings as they stood on a day. They must have `message_then` and `amount_then`."""

    severity = StatusColumn(_("Severity"), tones=SEVERITY_TONES)
    title = Column(_("Finding"), order_by="kind", linkify=lambda record: address("finding", record.pk))
    participant = Column(_("Participant"), accessor="participant__code")
    message_then = MessageColumn(_("Detail"))
    article = CodeColumn(_("Article"))
    amount_then = MoneyColumn(_("Amount"), visible=False)
    opened_on = DayColumn(_("Opened on"))
    closed_on = DayColumn(_("Closed on"), visible=False)
    state = Column(_("Status"), empty_values=(), orderable=False)
    note = Column(_("Note"), visible=False)

    def render_state(self, record: Finding) -> str:
        if record.closed_on:
            return gettext("Closed on %(day)s") % {"day": formats.day(record.closed_on)}
        return pgettext("finding", "Acknowledged") if record.acknowledged_at else pgettext("finding", "Open")
