"""Says on the overview which rules apply, and lets the administrator of a new desk choose them."""

import datetime
from typing import Any

from django.http import HttpRequest

from margin.dashboard.rulebooks.views.choosing import FirstRulesForm, is_to_choose
from margin.rulebooks.in_force import rulebook_on
from margin.rules import documents
from tabular.web.panels import Panel


def rules_applied(request: HttpRequest, date: datetime.date) -> dict[str, Any]:
    rulebook = rulebook_on(date)
    may_date = request.user.has_perm("rulebooks.add_rulebookperiod")
    return {
        "words": documents.in_words(rulebook),
        "warning": documents.warning(rulebook, date),
        "may_date": may_date,
        "form": FirstRulesForm() if may_date and is_to_choose() else None,
    }


PANELS = [Panel("notices", "rulebooks/applied.html", rules_applied, "rulebooks.view_rulebookperiod", order=10)]
