from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import ADMINISTRATOR, Entry, Group

ENTRIES = [
    Entry(
        Group.ADMINISTRATION,
        _("Operations"),
        "operations:status",
        "runs.view_run",
        order=20,
        daily_for=(ADMINISTRATOR,),
    )
]
