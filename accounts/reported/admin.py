from django.contrib import admin

from accounts.reported.models import ReportedRequirement
from tabular.web import formats
from tabular.web.admin import Admin


@admin.register(ReportedRequirement)
class ReportedRequirementAdmin(Admin):
    list_display = ["date", "account", "requirement"]
    shown_as = {"requirement": formats.money}
    list_filter = ["account__participant"]
    list_select_related = autocomplete_fields = ["account"]
    search_fields = ["account__number"]
