from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.DESK, _("Doubted inputs"), "doubts:queue", "findings.view_finding", order=6)]
