from typing import Any

from margin.dashboard import guide
from tabular.web.panels import Panel


def _what_is_missing(request: Any) -> dict[str, Any]:
    day = guide.default_day(request.user)
    return {"day": day, "tasks": guide.still_to_do(request.user, day)}


PANELS = [
    Panel("topbar", "dashboard/search_box.html", lambda request: {}, "accounts.view_account"),
    Panel("admin", "dashboard/guide_link.html", _what_is_missing, "accounts.add_participant"),
]
