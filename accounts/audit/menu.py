from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [
    Entry(Group.ADMINISTRATION, _("Audit trail"), "audit:trail", "audit.view_event", order=30, daily_for=("auditor",))
]
