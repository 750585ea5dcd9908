from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from margin.findings.models import Finding, open_on
from margin.pages.links import address
from margin.pages.standings import last_computed, latest_day, next_computed
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import Dated
from tabular.web.tables import Table

SHORT_LIST = 8


class FirmList(ListPage):
    """A list whose participant column is hidden from officers, to whom it tells nothing. Exports keep it."""

    def get_table(self) -> Table:
        table = super().get_table()
        if self.user.participant_id and "participant" in table.columns:
            table.columns.hide("participant")
        return table


class DayPage(Dated):
    """A page as of `?date=`, or else of the last day that has results."""

    def default_date(self) -> date:
        return latest_day(self.user)

    def neighbours(self) -> tuple[date | None, date | None]:
        return last_computed(self.user, self.date), next_computed(self.user, self.date)

    def home(self) -> Link:
        return Link(_("Overview"), address("home", day=self.date))

    def open_findings(self) -> QuerySet[Any]:
        """Return the findings open on the page's day. The latest day also shows those that have opened since."""
        day = self.date if self.date < latest_day(self.user) else date.max
        return open_on(Finding.visible_to(self.user), day).select_related("participant")
