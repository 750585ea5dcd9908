from datetime import date

from rates.history.arrivals import closes_changed
from rates.securities.models import (
    Bond,
    ForeignIndex,
    IndexMember,
    IndexUnit,
    ReducedMargin,
    ShareTerms,
    Split,
    TakeOverBid,
)
from rates.signals import announce_market_change, on_change


def dated_fact_changed(row: ReducedMargin | ShareTerms | TakeOverBid | IndexUnit) -> None:
    # No last day: the row replaces an earlier one even after its own end.
    announce_market_change(row.effective_from, None, underlyings=[row.underlying_id])


on_change(ReducedMargin)(dated_fact_changed)
on_change(ShareTerms)(dated_fact_changed)
on_change(TakeOverBid)(dated_fact_changed)
on_change(IndexUnit)(dated_fact_changed)


@on_change(Split)
def split_changed(split: Split) -> None:
    closes_changed(split.underlying, split.effective_from, None)


@on_change(IndexMember)
def member_changed(row: IndexMember) -> None:
    announce_market_change(row.date, None, underlyings=[row.index_id])


# These have no date: an edit corrects a mistake, on every day.
@on_change(Bond)
def bond_changed(bond: Bond) -> None:
    announce_market_change(date.min, None, underlyings=[bond.underlying_id])


@on_change(ForeignIndex)
def foreign_index_changed(row: ForeignIndex) -> None:
    announce_market_change(date.min, None, underlyings=[row.index_id])
