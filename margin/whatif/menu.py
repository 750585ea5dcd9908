from django.utils.translation import gettext_lazy as _

from margin.whatif.scenario import PERMISSION
from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.STUDIES, _("What-if"), "whatif:calculator", PERMISSION, order=10)]
