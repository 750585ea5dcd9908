from rates.securities.models.bonds import Bond
from rates.securities.models.indices import ForeignIndex, IndexMember, IndexUnit
from rates.securities.models.shares import Eligibility, ReducedMargin, ShareTerms, TakeOverBid

__all__ = [
    "Bond",
    "Eligibility",
    "ForeignIndex",
    "IndexMember",
    "IndexUnit",
    "ReducedMargin",
    "ShareTerms",
    "TakeOverBid",
]
