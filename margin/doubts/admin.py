from django.contrib import admin

from margin.doubts.models import Confirmation
from tabular.web import formats
from tabular.web.admin import ReadOnlyAdmin


@admin.register(Confirmation)
class ConfirmationAdmin(ReadOnlyAdmin):
    list_display = ["date", "participant", "message", "note", "confirmed_by", "confirmed_at"]
    shown_as = {"message": formats.worded}
    list_select_related = ["participant", "confirmed_by"]
    exclude = ["key", "message"]
