from typing import Any

from django.utils.translation import gettext_lazy as _

from margin.dashboard.search import find
from tabular.web.pages import Page


class Search(Page):
    permission_required = ("accounts.view_participant", "accounts.view_client", "accounts.view_account")
    title = _("Search")
    template_name = "dashboard/search.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        text = self.request.GET.get("q", "").strip()
        found = [each for each in find(self.user, text).values() if each.matches] if text else []
        return super().get_context_data(text=text, found=found, **kwargs)
