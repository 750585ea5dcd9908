from margin.rulebooks.models.editions import ParameterValue, RulebookPeriod
from margin.rulebooks.models.special import SpecialRequirement

__all__ = ["ParameterValue", "RulebookPeriod", "SpecialRequirement"]
