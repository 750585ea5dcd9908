from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.MARKET, _("Holidays"), "calendar:holidays", "calendar.view_holiday", order=90)]
