from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [
    Entry(Group.RECORDS, _("SPAN and TIMS elections"), "risk:elections", "risk.view_election", order=70),
    Entry(Group.MARKET, _("SPAN and TIMS assumptions"), "risk:assumption-sets", "risk.view_assumptionset", order=70),
]
