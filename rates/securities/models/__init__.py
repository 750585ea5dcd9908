from rates.securities.models.bonds import Bond
from rates.securities.models.indices import ForeignIndex, IndexMember, IndexUnit
from rates.securities.models.shares import ReducedMargin, TakeOverBid

__all__ = ["Bond", "ForeignIndex", "IndexMember", "IndexUnit", "ReducedMargin", "TakeOverBid"]
