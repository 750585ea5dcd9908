from django.utils.translation import gettext_lazy as _

from rates.calendar.models import Holiday
from tabular.kinds.keyed import ModelKind


class Holidays(ModelKind):
    name = "holidays"
    model = Holiday
    description = _("Days on which the exchange or the Bank of Canada is closed.")
    key = ["date"]
    fields = {
        "date": ["day", "jour"],
        "name_en": ["name", "holiday"],
        "name_fr": ["nom"],
        "exchange_closed": ["exchange", "bourse"],
        "bank_closed": ["bank", "banque"],
    }


KINDS = [Holidays()]
