from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rates import models
from rates.filters import CloseFilters, ComputedRateFilters
from rates.history.arrivals import confirm
from tabular.web.rest.serializers import MessageField, ModelSerializer
from tabular.web.rest.views import ReadViewSet, WriteViewSet

_PUBLICATION = ["rate", "effective_from", "effective_to", "note"]


class UnderlyingSerializer(ModelSerializer):
    class Meta:
        model = models.Underlying
        fields = ["id", "symbol", "asset_class", "name_en", "name_fr", "currency", "is_sector"]

    def validate_symbol(self, symbol: str) -> str:
        return symbol.upper()


class UnderlyingViewSet(WriteViewSet):
    """Currencies, shares, indices, units, bonds and futures price series."""

    model = models.Underlying
    serializer_class = UnderlyingSerializer
    filterset_fields = ["symbol", "asset_class"]


class CloseSerializer(ModelSerializer):
    class Meta:
        model = models.Close
        fields = ["id", "underlying", "date", "value", "source", "is_confirmed"]


class CloseViewSet(WriteViewSet):
    """Closing prices. To send many, upload a table of the kind `closes`."""

    model = models.Close
    serializer_class = CloseSerializer
    filterset_class = CloseFilters

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], permission_required="rates.confirm_close")
    def confirm(self, request: Request, pk: Any) -> Response:
        """Confirm that the jump or the gap that ends with this close is real."""
        close = self.get_object()
        with transaction.atomic():
            confirm(close)
        return Response(self.get_serializer(close).data)


class MarginRateSerializer(ModelSerializer):
    class Meta:
        model = models.MarginRate
        fields = ["id", "underlying", *_PUBLICATION]


class MarginRateViewSet(WriteViewSet):
    """Published rates, in per cent. Each overrides the computed rate."""

    model = models.MarginRate
    serializer_class = MarginRateSerializer
    filterset_fields = ["underlying"]


class TrackingPairSerializer(ModelSerializer):
    class Meta:
        model = models.TrackingPair
        fields = ["id", "first", "second"]


class TrackingPairViewSet(WriteViewSet):
    """The pairs of series for which a tracking-error rate is computed."""

    model = models.TrackingPair
    serializer_class = TrackingPairSerializer


class TrackingRateSerializer(ModelSerializer):
    class Meta:
        model = models.TrackingRate
        fields = ["id", "pair", *_PUBLICATION]


class TrackingRateViewSet(WriteViewSet):
    """Published tracking-error rates, in per cent."""

    model = models.TrackingRate
    serializer_class = TrackingRateSerializer
    filterset_fields = ["pair"]


class ResetPeriodSerializer(ModelSerializer):
    class Meta:
        model = models.ResetPeriod
        fields = ["id", "asset_class", "effective_from", "days"]


class ResetPeriodViewSet(WriteViewSet):
    """The business days between regular resets of a floating rate. Without a row, 60."""

    model = models.ResetPeriod
    serializer_class = ResetPeriodSerializer


class ComputedRateSerializer(ModelSerializer):
    cause = MessageField(allow_null=True)

    class Meta:
        model = models.ComputedRate
        fields = "__all__"


class ComputedRateViewSet(ReadViewSet):
    """Every step of every computed rate, newest first. `current=true` leaves out the superseded ones."""

    model = models.ComputedRate
    serializer_class = ComputedRateSerializer
    filterset_class = ComputedRateFilters


class GroupTableSerializer(ModelSerializer):
    class Meta:
        model = models.GroupTable
        fields = "__all__"


class GroupTableViewSet(WriteViewSet):
    """Each currency group's dated rates under each rulebook, in per cent."""

    model = models.GroupTable
    serializer_class = GroupTableSerializer
    filterset_fields = ["rulebook", "group"]


class GroupMembershipSerializer(ModelSerializer):
    class Meta:
        model = models.GroupMembership
        fields = ["id", "currency", "group", "effective_from", "reason", "recorded_on"]


class GroupMembershipViewSet(WriteViewSet):
    """Each currency's dated group. A new row is a reclassification, of which every participant is notified."""

    model = models.GroupMembership
    serializer_class = GroupMembershipSerializer
    filterset_fields = ["currency", "group"]


class GroupReviewSerializer(ModelSerializer):
    best_group = serializers.IntegerField(read_only=True)

    class Meta:
        model = models.GroupReview
        fields = "__all__"


class GroupReviewViewSet(WriteViewSet):
    """Reviews of a currency's qualitative criteria."""

    model = models.GroupReview
    serializer_class = GroupReviewSerializer
    filterset_fields = ["currency"]


ROUTES = {
    "underlyings": UnderlyingViewSet,
    "closes": CloseViewSet,
    "margin-rates": MarginRateViewSet,
    "tracking-pairs": TrackingPairViewSet,
    "tracking-rates": TrackingRateViewSet,
    "reset-periods": ResetPeriodViewSet,
    "computed-rates": ComputedRateViewSet,
    "group-tables": GroupTableViewSet,
    "group-memberships": GroupMembershipViewSet,
    "group-reviews": GroupReviewViewSet,
}
