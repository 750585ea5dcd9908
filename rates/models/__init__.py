from rates.models.closes import Close
from rates.models.margin_rates import MarginRate
from rates.models.underlyings import AssetClass, Underlying

__all__ = ["AssetClass", "Close", "MarginRate", "Underlying"]
