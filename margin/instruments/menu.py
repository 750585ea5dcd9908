from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.MARKET, _("Securities"), "instruments:securities", "securities.view_indexmember", order=55)]
