from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [
    Entry(Group.ADMINISTRATION, _("Users"), "admin:accounts_user_changelist", "accounts.view_user", order=20),
    Entry(Group.ADMINISTRATION, _("API tokens"), "access:tokens", "access.view_token", order=80),
]
