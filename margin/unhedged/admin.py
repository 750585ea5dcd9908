from django.contrib import admin

from margin.unhedged.models import CurrencyElection
from tabular.web.admin import Admin


@admin.register(CurrencyElection)
class CurrencyElectionAdmin(Admin):
    list_display = ["participant", "effective_from", "alternative_method", "exclude_non_allowable"]
    list_filter = ["participant"]
    list_select_related = ["participant"]
    search_fields = ["participant__code", "participant__name"]
