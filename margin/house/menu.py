from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.RECORDS, _("House rates"), "house:rates", "house.view_houserate", order=40)]
