from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from margin.dashboard import guide, standings
from rates.calendar.service import desk_calendar
from tabular.web.pages import Dated


class Guide(Dated):
    permission_required = "accounts.add_participant"
    title = _("What is missing")
    description = _(
        "The desk computes a day by itself as soon as it has all of this. Each link opens the form to fill."
    )
    template_name = "dashboard/guide.html"

    def default_date(self) -> date:
        return guide.working_day(self.user) or desk_calendar().on_or_before(timezone.localdate())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        places = standings.ranking(self.user, self.date)
        return super().get_context_data(
            tasks=guide.tasks(self.user, self.date),
            is_complete=places and all(place.result and place.result.is_complete for place in places),
            unfinished=[place for place in places if place.result and not place.result.is_complete],
            **kwargs,
        )
