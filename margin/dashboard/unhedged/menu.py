from django.utils.translation import gettext_lazy as _

from margin.dashboard.unhedged.views import SEE_RESULTS
from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.DESK, _("Unhedged currency"), "unhedged:overview", SEE_RESULTS, order=60)]
