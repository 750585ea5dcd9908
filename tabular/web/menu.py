from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.ADMINISTRATION, _("API reference"), "api:docs", None, order=90)]
