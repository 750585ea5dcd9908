from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [Entry(Group.STUDIES, _("Stress and impact"), "studies:list", "studies.view_study", order=20)]
