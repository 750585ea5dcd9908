from django.utils.translation import gettext_lazy as _

from margin.dashboard.reported.views import PERMISSIONS
from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.STUDIES, _("Check the firm's figures"), "reported:comparison", PERMISSIONS[1], order=5)]
