from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.REPORTS, _("Crosses"), "crosses:list", "crosses.view_cross", order=80)]
