from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from margin.dashboard import guide
from tabular.web.pages import Dated


class Guide(Dated):
    permission_required = "accounts.add_participant"
    title = _("What is missing")
    description = _(
        "The desk computes a day by itself as soon as it has all of this. Each link opens the form to fill."
    )
    template_name = "dashboard/guide.html"

    def default_date(self) -> date:
        return guide.default_day(self.user)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(checklist=guide.checklist(self.user, self.date), **kwargs)
