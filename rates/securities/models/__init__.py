from rates.securities.models.bonds import Bond
from rates.securities.models.indices import ForeignIndex, IndexMember, IndexUnit
from rates.securities.models.shares import Eligibility, ReducedMargin, ShareTerms, TakeOverBid
from rates.securities.models.splits import Split

__all__ = [
    "Bond",
    "Eligibility",
    "ForeignIndex",
    "IndexMember",
    "IndexUnit",
    "ReducedMargin",
    "ShareTerms",
    "Split",
    "TakeOverBid",
]
