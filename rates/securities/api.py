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
from tabular.web.rest.serializers import serializer_of
from tabular.web.rest.views import WriteViewSet


class ReducedMarginViewSet(WriteViewSet):
    """Each share's time on the list of securities eligible for reduced margin."""

    model, serializer_class = ReducedMargin, serializer_of(ReducedMargin)
    filterset_fields = ["underlying"]


class ShareTermsViewSet(WriteViewSet):
    """The eligibility of shares and funds, and their leverage. One with no row is an ordinary listed share."""

    model, serializer_class = ShareTerms, serializer_of(ShareTerms)
    filterset_fields = ["underlying", "eligibility"]


class TakeOverBidViewSet(WriteViewSet):
    """Binding cash bids, each from the day that its conditions are all met."""

    model, serializer_class = TakeOverBid, serializer_of(TakeOverBid)
    filterset_fields = ["underlying"]


class SplitViewSet(WriteViewSet):
    """Splits and consolidations, each from the first day of trading at the new price."""

    model, serializer_class = Split, serializer_of(Split)
    filterset_fields = ["underlying"]


class BondViewSet(WriteViewSet):
    """The terms of bonds and Treasury bills."""

    model, serializer_class = Bond, serializer_of(Bond)
    filterset_fields = ["underlying", "is_canada", "issuer_type"]


class IndexUnitViewSet(WriteViewSet):
    """The index that participation units follow."""

    model, serializer_class = IndexUnit, serializer_of(IndexUnit)
    filterset_fields = ["underlying", "index"]


class IndexMemberViewSet(WriteViewSet):
    """The members of indices. Those of one date are the whole index, until the next date that has any."""

    model, serializer_class = IndexMember, serializer_of(IndexMember)
    filterset_fields = ["index", "date", "member"]


class ForeignIndexViewSet(WriteViewSet):
    """Indices of foreign shares, which must be traded on a recognized exchange."""

    model, serializer_class = ForeignIndex, serializer_of(ForeignIndex)
    filterset_fields = ["index"]


ROUTES = {
    "reduced-margins": ReducedMarginViewSet,
    "share-terms": ShareTermsViewSet,
    "take-over-bids": TakeOverBidViewSet,
    "splits": SplitViewSet,
    "bonds": BondViewSet,
    "index-units": IndexUnitViewSet,
    "index-members": IndexMemberViewSet,
    "foreign-indices": ForeignIndexViewSet,
}
