from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [
    Entry(Group.RECORDS, _("Account guarantees"), "guarantees:list", "guarantees.view_accountguarantee", order=18)
]
