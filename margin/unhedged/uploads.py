from django.utils.translation import gettext_lazy as _

from margin.unhedged.models import CurrencyElection
from tabular.kinds.keyed import ModelKind


class Elections(ModelKind):
    name = "currency-elections"
    model = CurrencyElection
    description = _("A participant's choices under paragraphs 1 G) and 3 of article 7210.")
    per_participant = True
    fields = {"effective_from": ["date"], "alternative_method": [], "exclude_non_allowable": [], "note": []}
    key = ["participant", "effective_from"]


KINDS = [Elections()]
