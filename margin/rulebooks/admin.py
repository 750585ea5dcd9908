from django.contrib import admin

from margin.rulebooks.models import ParameterValue, RulebookPeriod, SpecialRequirement
from tabular.web.admin import Admin


@admin.register(RulebookPeriod)
class RulebookPeriodAdmin(Admin):
    list_display = ["effective_from", "rulebook", "note"]


@admin.register(ParameterValue)
class ParameterValueAdmin(Admin):
    list_display = ["effective_from", "rulebook", "parameter", "value", "note"]
    list_filter = ["rulebook"]
    search_fields = ["parameter", "note"]


@admin.register(SpecialRequirement)
class SpecialRequirementAdmin(Admin):
    list_display = ["reference", "effective_from", "effective_until", "underlying", "series", "account"]
    list_filter = ["side", "holders"]
    list_select_related = ["underlying", "series__product", "account"]
    autocomplete_fields = ["underlying", "series", "account"]
    search_fields = ["reference", "underlying__symbol", "account__number"]
