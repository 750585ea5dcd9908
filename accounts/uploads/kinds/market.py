"""Products, and published margin rates."""

from django.utils.translation import gettext_lazy as _

from accounts.uploads.kinds.columns import UNDERLYING_HEADERS
from rates.models import MarginRate
from rates.products.models import Product
from tabular.kinds.keyed import ModelKind


class Products(ModelKind):
    name = "products"
    model = Product
    description = _("Classes of contracts, such as USX, each on one underlying.")
    fields = {
        "symbol": ("product", "produit"),
        "kind": ("type",),
        "underlying": UNDERLYING_HEADERS,
        "unit": ("contract size", "multiplier", "unité", "quotité"),
        "style": (),
        "settlement": (),
        "is_sponsored": (),
        "futures": (),
        "clearing_house": ("chambre de compensation",),
        "futures_exchange": (),
        "against": ("counter currency", "contre"),
    }
    key = upper_case = ("symbol",)
    references = {"underlying": "symbol", "futures": "symbol", "against": "symbol"}
    kept_if_empty = ("style", "settlement")
    other_values = {"european": ("européenne",), "american": ("américaine",), "cdcc": ("CCCPD",)}


class MarginRates(ModelKind):
    name = "margin-rates"
    model = MarginRate
    description = _("Margin rates as published, in per cent, each in force until the next.")
    honours_preview = True
    fields = {
        "underlying": (*UNDERLYING_HEADERS, "symbol", "symbole"),
        "effective_from": ("date", "effective date", "date d'entrée en vigueur"),
        "effective_to": ("until", "jusqu'au"),
        "rate": ("margin rate", "taux de marge"),
        "note": (),
    }
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol"}
    per_cent = ("rate",)
