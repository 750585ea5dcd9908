"""The rules of a day."""

from datetime import date

from margin.rulebooks.models import ParameterValue, RulebookPeriod
from margin.rules.rulebook import Rulebook
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
from margin.rules.unhedged import group_parameters
from rates.groups.standing import Tables
from rates.models import CurrencyGroup


def rulebook_on(day: date, name: str | None = None) -> Rulebook:
    """The rulebook in force, or the one named, with the amendments made to it by that day."""
    periods = RulebookPeriod.objects.filter(effective_from__lte=day).order_by("-effective_from")
    name = name or periods.values_list("rulebook", flat=True).first() or DEFAULT_RULEBOOK
    amendments = ParameterValue.objects.filter(rulebook=name, effective_from__lte=day).order_by("effective_from")
    tables = Tables()
    groups = group_parameters({group: tables.on(name, group, day) for group in CurrencyGroup.values})
    return RULEBOOKS[name].with_parameters({each.parameter: each.engine_value for each in amendments} | groups)
