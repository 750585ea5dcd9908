"""API routes for limit notices, trading volumes, large positions, class limits and holders' counts."""

from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from margin.limits.book import latest_day
from margin.limits.filters import TotalFilters
from margin.limits.keys import FIRM, Party
from margin.limits.models import LimitNotice, Total, TradingVolume
from margin.limits.overview import HolderCount, count_holder, limits_on
from margin.limits.serializers import CountField, DayQuerySerializer, HolderSideSerializer
from rates.calendar.service import last_business_day
from tabular.web.rest.serializers import MessageField, ModelSerializer, Serializer, validated
from tabular.web.rest.views import ReadViewSet, ViewSet, WriteViewSet


class LimitNoticeSerializer(ModelSerializer):
    class Meta:
        model = LimitNotice
        fields = [
            *("id", "underlying", "on_future", "category", "limit", "threshold", "unit"),
            *("effective_from", "announced_on", "reference"),
        ]
        validators: list[Any] = []  # The model's constraints are checked instead.
        extra_kwargs = {"underlying": {"required": False}, "category": {"required": False}}


class LimitNoticeViewSet(WriteViewSet):
    """Limits and thresholds that the Bourse has set by notice (article 6651 C 3)."""

    model = LimitNotice
    serializer_class = LimitNoticeSerializer
    filterset_fields = ["underlying", "category"]


class TradingVolumeSerializer(ModelSerializer):
    class Meta:
        model = TradingVolume
        fields = ["id", "underlying", "six_month_volume", "shares_outstanding", "effective_from", "announced_on"]


class TradingVolumeViewSet(WriteViewSet):
    """The figures that set a share's tier (article 6651 B 1)."""

    model = TradingVolume
    serializer_class = TradingVolumeSerializer
    filterset_fields = ["underlying"]


class LargePositionSerializer(ModelSerializer):
    symbol = serializers.CharField(source="underlying.symbol")
    counted = CountField()
    hedged = CountField()
    allowed = CountField(allow_null=True)
    headroom = CountField(allow_null=True)
    falls_to = CountField(allow_null=True)

    class Meta:
        model = Total
        fields = [
            *("id", "date", "participant", "holder", "holder_name", "is_group", "underlying", "symbol", "on_future"),
            *("side", "contracts", "covered", "uncovered", "counted", "limit", "article", "hedged", "exemption"),
            *("allowed", "headroom", "status", "is_reportable", "unpriced", "falls_on", "falls_to"),
            "is_provisional",
        ]


class LargePositionFilters(TotalFilters):
    class Meta(TotalFilters.Meta):
        fields = [*TotalFilters.Meta.fields, "date", "is_reportable"]


class LargePositionViewSet(ReadViewSet):
    """Holders who are reportable or near a limit. A row without a participant is for the regulator alone."""

    model = Total
    serializer_class = LargePositionSerializer
    filterset_class = LargePositionFilters

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("underlying").defer("members")


class ClassLimitSerializer(Serializer):
    underlying = serializers.IntegerField()
    symbol = serializers.CharField()
    on_future = serializers.BooleanField()
    limit = serializers.IntegerField(allow_null=True)
    limit_article = serializers.CharField()
    threshold = serializers.IntegerField()
    threshold_article = serializers.CharField()
    changes_on = serializers.DateField(allow_null=True)
    changes_to = serializers.IntegerField(allow_null=True)


class ClassLimitViewSet(ViewSet):
    """The position limit and reporting threshold of each class of options on a day, and the next change announced."""

    permission_required = "limits.view_limitnotice"
    serializer_class = ClassLimitSerializer
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[DayQuerySerializer])
    def list(self, request: Request) -> Response:
        query = validated(DayQuerySerializer(data=request.query_params))
        return Response(ClassLimitSerializer(limits_on(_day(request, query)), many=True).data)


class HolderQuerySerializer(DayQuerySerializer):
    participant = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    client = serializers.IntegerField(min_value=0, max_value=2**63 - 1, default=FIRM, help_text="By default, the firm.")
    across_participants = serializers.BooleanField(default=False, help_text="For the regulator alone.")


@extend_schema_serializer(many=False)
class HolderCountSerializer(Serializer):
    date = serializers.DateField(source="census.day")
    name = serializers.CharField()
    caveats = serializers.ListField(child=MessageField(), help_text="Why the count is provisional, if it is.")
    missing_participants = serializers.SerializerMethodField()
    positions = HolderSideSerializer(source="sides", many=True)

    def get_missing_participants(self, count: HolderCount) -> list[str]:
        return [participant.code for participant in count.missing]


class HolderCountViewSet(ViewSet):
    """One holder's count in every class and side, however small, with the parties whose positions are added to it."""

    permission_required = "limits.view_total"
    serializer_class = HolderCountSerializer
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[HolderQuerySerializer])
    def list(self, request: Request) -> Response:
        asked = validated(HolderQuerySerializer(data=request.query_params))
        party = Party(asked["participant"], asked["client"])
        count = count_holder(request.user, party, _day(request, asked), across=asked["across_participants"])
        return Response(HolderCountSerializer(count).data)


def _day(request: Any, asked: dict[str, Any]) -> date:
    return asked.get("date") or latest_day(request.user.participant_id) or last_business_day()


ROUTES = {
    "limit-notices": LimitNoticeViewSet,
    "trading-volumes": TradingVolumeViewSet,
    "position-limits": ClassLimitViewSet,
    "large-positions": LargePositionViewSet,
    "holder-positions": HolderCountViewSet,
}
