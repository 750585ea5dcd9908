from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import ADMINISTRATOR, Entry, Group

ENTRIES = [
    Entry(
        Group.DESK,
        _("Uploads"),
        "uploads:list",
        "uploads.view_upload",
        order=70,
        daily_for=("officer", "clerk", ADMINISTRATOR),
    )
]
