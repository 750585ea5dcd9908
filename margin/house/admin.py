from django.contrib import admin

from margin.house.models import HouseRate
from tabular.web import formats
from tabular.web.admin import Admin


@admin.register(HouseRate)
class HouseRateAdmin(Admin):
    list_display = ["participant", "underlying", "parameter", "rate", "effective_from", "effective_to"]
    shown_as = {"rate": formats.percent}
    list_filter = ["participant"]
    list_select_related = autocomplete_fields = ["participant", "underlying"]
    search_fields = ["underlying__symbol", "note"]
