from django.contrib import admin

from margin.guarantees.models import AccountGuarantee
from tabular.web.admin import Admin


@admin.register(AccountGuarantee)
class AccountGuaranteeAdmin(Admin):
    list_display = ["account", "guarantor", "parties", "effective_from", "effective_to"]
    list_filter = ["account__participant"]
    list_select_related = autocomplete_fields = ["account", "guarantor"]
    search_fields = ["account__number", "guarantor__number"]
