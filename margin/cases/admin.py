from django.contrib import admin

from margin.cases.models import CallTerms, Case
from tabular.web.admin import Admin, ReadOnlyAdmin


@admin.register(Case)
class CaseAdmin(ReadOnlyAdmin):
    list_display = ["finding", "owner", "due_on", "awaits_firm", "closed_on"]
    list_select_related = ["finding", "owner"]
    search_fields = ["finding__participant__name"]


@admin.register(CallTerms)
class CallTermsAdmin(Admin):
    list_display = ["participant", "days", "contact"]
    list_select_related = ["participant"]
    search_fields = ["participant__name"]
