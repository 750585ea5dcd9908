from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.DESK, _("Rule reference"), "rulebooks:articles", "rulebooks.view_rulebookperiod", order=90)]
