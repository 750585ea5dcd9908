from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from rates.calendar.models import Holiday
from tabular.web.admin import Admin


@admin.register(Holiday)
class HolidayAdmin(Admin):
    list_display = ["date", "name_en", "name_fr", "exchange_closed", "bank_closed"]
    list_filter = ["exchange_closed", "bank_closed"]
    search_fields = ["name_en", "name_fr"]
    date_hierarchy = "date"

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
