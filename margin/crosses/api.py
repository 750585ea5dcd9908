from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from margin.crosses.allocation import allocate
from margin.crosses.filters import CrossFilters
from margin.crosses.models import MOST_CONTRACTS, Cross, CrossRule, MarketMakerRequest
from margin.crosses.procedure import Procedure
from margin.crosses.uploads import Crosses, Requests, Rules
from margin.crosses.views import MOST_MARKET_MAKERS, with_verdicts
from margin.dashboard.contracts.api import FaultSerializer
from tabular.web.filters import FilterSet, KeyFilter
from tabular.web.rest.serializers import ModelSerializer, Serializer, validated
from tabular.web.rest.views import ReadViewSet, WriteViewSet


class ReportViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, ReadViewSet):
    """The base of routes for what a firm reports: it may add and correct rows, but only the desk removes them."""


class CrossRuleSerializer(ModelSerializer):
    class Meta:
        model = CrossRule
        fields = ["id", *Rules.fields]


class CrossRuleViewSet(WriteViewSet):
    """The dated table of delays and minimum quantities."""

    model = CrossRule
    serializer_class = CrossRuleSerializer
    filterset_fields = ["product"]


class CrossSerializer(ModelSerializer):
    class Meta:
        model = Cross
        fields = ["id", "participant", *Crosses.fields]


class AllocationQuerySerializer(Serializer):
    residual_quantity = serializers.IntegerField(min_value=1, max_value=MOST_CONTRACTS)
    requests = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=MOST_CONTRACTS), max_length=MOST_MARKET_MAKERS
    )


class AllocationSerializer(Serializer):
    offered = serializers.IntegerField()
    market_makers = serializers.ListField(child=serializers.IntegerField(), help_text="In the order of the requests.")
    participant = serializers.IntegerField()


class CrossCheckSerializer(Serializer):
    conforms = serializers.BooleanField()
    rule = CrossRuleSerializer(allow_null=True)
    faults = FaultSerializer(many=True)
    allocation = AllocationSerializer(allow_null=True)


class CrossViewSet(ReportViewSet):
    """Crosses and pre-arranged trades. One that breaks the procedure is stored, and raises a finding."""

    model = Cross
    serializer_class = CrossSerializer
    filterset_class = CrossFilters

    def get_queryset(self) -> QuerySet[Any]:
        return with_verdicts(super().get_queryset())

    @extend_schema(responses=CrossCheckSerializer)
    @action(detail=True)
    def check(self, request: Request, pk: str) -> Response:
        """The line of the table that applies, what the cross breaks, and each market maker's due."""
        cross = self.get_object()
        procedure = Procedure(cross.date)
        faults = procedure.faults(cross)
        verdict = {"rule": procedure.rule_for(cross), "faults": faults, "allocation": procedure.allocation(cross)}
        return Response(CrossCheckSerializer({"conforms": not faults, **verdict}).data)

    @extend_schema(parameters=[AllocationQuerySerializer], responses=AllocationSerializer)
    @action(detail=False)
    def allocation(self, request: Request) -> Response:
        """How a residual quantity is shared. Repeat `requests` for each market maker."""
        query = validated(AllocationQuerySerializer(data=request.query_params))
        return Response(AllocationSerializer(allocate(**query)).data)


class MarketMakerRequestSerializer(ModelSerializer):
    class Meta:
        model = MarketMakerRequest
        fields = ["id", *Requests.fields]


class RequestFilters(FilterSet):
    cross = KeyFilter()


class MarketMakerRequestViewSet(ReportViewSet):
    """What each market maker asked for in a cross, and what it was given."""

    model = MarketMakerRequest
    serializer_class = MarketMakerRequestSerializer
    filterset_class = RequestFilters


ROUTES = {"cross-rules": CrossRuleViewSet, "crosses": CrossViewSet, "market-maker-requests": MarketMakerRequestViewSet}
