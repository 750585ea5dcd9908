from django.contrib import admin

from margin.studies.models import Study
from tabular.web.admin import ReadOnlyAdmin


@admin.register(Study)
class StudyAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "kind", "date", "participant", "status", "requested_by", "requested_at"]
    list_filter = ["kind", "status"]
    list_select_related = ["participant", "requested_by"]
    search_fields = ["title", "requested_by__username"]
