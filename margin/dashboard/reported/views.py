from decimal import Decimal
from typing import Any

from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.reported.models import ReportedRequirement
from margin.dashboard.reported.comparison import Agreement, Compared, compare
from margin.pages.base import DayPage, FirmList
from margin.pages.links import address, upload_address
from tabular.web.navigation import Link
from tabular.web.tables import CodeColumn, Column, DayColumn, MoneyColumn, Table
from tabular.web.tags import status

PERMISSIONS = ("reported.view_reportedrequirement", "runs.view_accountresult")
_TONES = {
    Agreement.SHORT: "bad",
    Agreement.UNREPORTED: "warning",
    Agreement.UNCOMPUTED: "warning",
    Agreement.ABOVE: "info",
    Agreement.AGREES: "good",
}


class ComparisonTable(Table):
    date = DayColumn(_("Date"), visible=False)
    participant = Column(_("Participant"))
    number = CodeColumn(
        _("Account"), linkify=lambda record: f"{address('account', record.account, day=record.date)}#lines"
    )
    agreement = Column(_("Status"))
    reported = MoneyColumn(_("Firm's requirement"))
    requirement = MoneyColumn(_("Least that the rules allow"))
    shortfall = MoneyColumn(_("Shortfall"))

    def render_agreement(self, value: Agreement) -> str:
        return status(value.label, _TONES[value])

    def value_agreement(self, value: Agreement) -> str:
        return str(value.label)


class Comparison(DayPage, FirmList):
    model, table_class = ReportedRequirement, ComparisonTable
    permission_required = PERMISSIONS
    template_name = "reported/comparison.html"
    title = _("Check the firm's figures")
    description = _("The firm's own requirement for each account, beside the desk's. Open an account for its lines.")
    empty_text = _("No firm has given its own requirements for this day.")

    @cached_property
    def compared(self) -> list[Compared]:
        return compare(self.user, self.date)

    def get_rows(self) -> list[Compared]:
        return self.compared

    def get_actions(self) -> list[Link]:
        upload = upload_address(self.user, "firm-requirements", day=self.date)
        return [Link(_("Upload a file"), upload)] if upload else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        tiles = []
        for agreement in Agreement:
            if rows := [row for row in self.compared if row.agreement is agreement]:
                total = abs(sum((row.shortfall or 0 for row in rows), Decimal(0)))
                tiles.append((agreement.label, _TONES[agreement], len(rows), total))
        return super().get_context_data(tiles=tiles, **kwargs)
