from django.utils.translation import gettext_lazy as _

from margin.house.models import HouseRate
from tabular.kinds.keyed import ModelKind


class HouseRates(ModelKind):
    name = "house-rates"
    model = HouseRate
    description = _("A participant's own rates, in per cent, each above the regulatory one.")
    per_participant = dated = True
    date_field = "effective_from"
    fields = {
        "underlying": ("symbol", "ticker", "symbole"),
        "parameter": ("paramètre",),
        "rate": ("margin rate", "taux", "taux de marge"),
        "effective_from": ("date", "effective date", "date d'entrée en vigueur"),
        "effective_to": ("until", "jusqu'au"),
        "note": (),
    }
    key = ("underlying", "parameter", "effective_from")
    references = {"underlying": "symbol"}
    per_cent = ("rate",)


KINDS = [HouseRates()]
