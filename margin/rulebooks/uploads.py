from django.utils.translation import gettext_lazy as _

from margin.rulebooks.models import ParameterValue, RulebookPeriod
from tabular.kinds.keyed import ModelKind

FROM_HEADERS = ("date", "effective date", "date d'entrée en vigueur")


class Periods(ModelKind):
    name = "rulebook-periods"
    model = RulebookPeriod
    description = _("The day from which each rulebook is in force.")
    fields = {"effective_from": FROM_HEADERS, "rulebook": (), "note": ()}
    key = ("effective_from",)


class Amendments(ModelKind):
    name = "amended-parameters"
    model = ParameterValue
    description = _("Dated changes to a rulebook's numbers. The export of the parameters gives their codes.")
    fields = {"rulebook": (), "parameter": ("code",), "effective_from": FROM_HEADERS, "value": (), "note": ()}
    key = ("rulebook", "parameter", "effective_from")


KINDS = [Periods(), Amendments()]
