from margin.limits.models.notices import LimitNotice, TradingVolume
from margin.limits.models.totals import CountedSnapshot, Recount, Total

__all__ = ["CountedSnapshot", "LimitNotice", "Recount", "Total", "TradingVolume"]
