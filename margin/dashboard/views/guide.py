from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from margin.dashboard import guide
from margin.pages.links import book_upload
from tabular.web.pages import Dated


class Guide(Dated):
    permission_required = guide.PERMISSION
    title = _("What is missing")
    description = _("The desk computes a day by itself as soon as it has all of this.")
    template_name = "dashboard/guide.html"

    def default_date(self) -> date:
        return guide.default_day(self.user)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # A day that the desk chose must not overrule the one that the file gives.
        book = book_upload(self.user, day=self.date if self.request.GET.get("date") else None)
        return super().get_context_data(checklist=guide.checklist(self.user, self.date), book_url=book, **kwargs)
