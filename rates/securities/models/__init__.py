from rates.securities.models.bonds import Bond
from rates.securities.models.indices import ForeignIndex, IndexMember, IndexUnit
from rates.securities.models.shares import ReducedMargin, TakeOverBid
from rates.securities.models.splits import Split

__all__ = ["Bond", "ForeignIndex", "IndexMember", "IndexUnit", "ReducedMargin", "Split", "TakeOverBid"]
