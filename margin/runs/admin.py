from django.contrib import admin

from margin.runs.models import Run
from tabular.web.admin import ReadOnlyAdmin


@admin.register(Run)
class RunAdmin(ReadOnlyAdmin):
    list_display = ["id", "date", "status", "rulebook", "started_at", "accounts_examined", "accounts_computed", "error"]
    list_filter = ["status", "rulebook"]
    date_hierarchy = "date"
