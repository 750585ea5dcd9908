from django.contrib import admin

from margin.contracts.models import ContractTerms, Eligibility, Fixing
from tabular.web.admin import Admin


@admin.register(ContractTerms)
class ContractTermsAdmin(Admin):
    list_display = ["option_class", "product", "effective_from", "tick", "strike_interval", "expiry_rule"]
    list_filter = ["option_class"]
    list_select_related = ["product"]
    search_fields = ["product__symbol"]
    save_as = True


@admin.register(Eligibility)
class EligibilityAdmin(Admin):
    list_display = ["product", "approved_on", "recommended", "meets_clearing_criteria", "amount_outstanding"]
    list_select_related = ["product"]
    search_fields = ["product__symbol"]


@admin.register(Fixing)
class FixingAdmin(Admin):
    list_display = ["date", "underlying", "value", "note"]
    list_select_related = ["underlying"]
    search_fields = ["underlying__symbol"]
    date_hierarchy = "date"
