from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [
    Entry(Group.REPORTS, _("Cash settlement"), "contracts:settlement", "contracts.view_fixing", order=70),
    Entry(Group.MARKET, _("Contract rules"), "contracts:products", "contracts.view_contractterms", order=70),
]
