"""Article 7210: margin on unhedged positions in foreign currency. Start at `assess`."""

from margin.rules.unhedged.exposure import Exposure, Pairable, assess
from margin.rules.unhedged.items import is_currency_position
from margin.rules.unhedged.parameters import CIRO_PARAMETERS, EARLIER_FLOORS, PARAMETERS, group_parameters
from margin.rules.unhedged.wording import ENTRIES, TERMS

__all__ = [
    "CIRO_PARAMETERS",
    "EARLIER_FLOORS",
    "ENTRIES",
    "PARAMETERS",
    "TERMS",
    "Exposure",
    "Pairable",
    "assess",
    "group_parameters",
    "is_currency_position",
]
