from django.contrib import admin

from accounts.uploads.models import HeaderMapping, Upload
from tabular.web.admin import Admin, ReadOnlyAdmin


@admin.register(Upload)
class UploadAdmin(ReadOnlyAdmin):
    list_display = ["file_name", "kind", "participant", "date", "state", "row_count", "sent_by", "sent_at"]
    list_filter = ["state", "kind", "participant"]
    list_select_related = ["participant", "sent_by"]
    search_fields = ["file_name", "sha256"]
    exclude = ["file", "conventions", "answers", "sent_as", "decided_as", "report", "queued_at", "restarts"]


@admin.register(HeaderMapping)
class HeaderMappingAdmin(Admin):
    """The admin of remembered headers. Uploads write them, and deleting one makes the desk forget it."""

    list_display = ("header", "column", "kind", "participant")
    readonly_fields = ("header", "column", "kind", "participant")
    list_filter = ["kind", "participant"]
    list_select_related = ["participant"]
    search_fields = ["header", "column"]

    def has_add_permission(self, request: object) -> bool:
        return False
