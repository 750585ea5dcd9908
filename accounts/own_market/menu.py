from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.MARKET, _("Firms' own records"), "own_market:underlyings", "own_market.view_ownquote", order=62)]
