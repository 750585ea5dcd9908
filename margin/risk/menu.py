from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.RECORDS, _("SPAN and TIMS"), "risk:elections", "risk.view_election", order=70)]
