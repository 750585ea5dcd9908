from django.contrib import admin

from margin.ratewatch.models import ReclassificationRequest
from tabular.web.admin import ReadOnlyAdmin


@admin.register(ReclassificationRequest)
class ReclassificationRequestAdmin(ReadOnlyAdmin):
    list_display = ["requested_at", "participant", "currency", "group", "status"]
    list_filter = ["status"]
    list_select_related = ["participant", "currency"]
