from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.DESK, _("Cases"), "cases:list", "cases.add_caseentry", order=2, daily_for=("regulator",))]
