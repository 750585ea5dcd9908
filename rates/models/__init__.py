from rates.models.closes import Close, HistoryDefect
from rates.models.computed import ComputedRate, PendingUpdate
from rates.models.groups import CurrencyGroup, GroupMembership, GroupReview, GroupTable
from rates.models.margin_rates import MarginRate, Publication, ResetPeriod, TrackingPair, TrackingRate
from rates.models.underlyings import FLOATING_CLASSES, AssetClass, Underlying

__all__ = [
    "FLOATING_CLASSES",
    "AssetClass",
    "Close",
    "ComputedRate",
    "CurrencyGroup",
    "GroupMembership",
    "GroupReview",
    "GroupTable",
    "HistoryDefect",
    "MarginRate",
    "PendingUpdate",
    "Publication",
    "ResetPeriod",
    "TrackingPair",
    "TrackingRate",
    "Underlying",
]
