from django.utils.translation import gettext_lazy as _

from rates.products.models import ExchangeMargin
from tabular.kinds.keyed import ModelKind


class FuturesMargins(ModelKind):
    name = "futures-margins"
    model = ExchangeMargin
    description = _("The exchange's margins on futures and options on them, for one contract.")
    dated, date_field = True, "effective_from"
    fields = {
        "product": ("symbol", "symbole", "contract", "contrat"),
        "effective_from": ("date", "effective date", "date d'entrée en vigueur"),
        "expiry": (),
        "speculator": ("speculative", "outright", "spéculateurs"),
        "hedger": ("hedge", "contrepartistes"),
        "spread": ("calendar spread", "opération mixte"),
    }
    key = ("product", "effective_from", "expiry")
    references = {"product": "symbol"}


KINDS = [FuturesMargins()]
