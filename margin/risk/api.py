from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from accounts.approvals import AlreadyDecidedError
from margin.risk.approvals import decide, propose_assumptions, request_election
from margin.risk.files import keep_file
from margin.risk.filters import AssumptionSetFilters, ElectionFilters, RiskFileFilters
from margin.risk.models import (
    AssumptionSet,
    CommodityCredit,
    CommoditySetting,
    Election,
    ProductGroup,
    RiskFile,
    Status,
    TierCharge,
)
from tabular.web.rest.errors import Conflict
from tabular.web.rest.serializers import ModelSerializer, Serializer, validated
from tabular.web.rest.views import ReadViewSet

_RECORD = ["effective_from", "reason", "requested_by", "requested_at", "status", "decided_by", "decided_at"]


class RequestSerializer(ModelSerializer):
    requested_by = serializers.CharField(read_only=True)
    decided_by = serializers.CharField(read_only=True, allow_null=True)


class RiskElectionSerializer(RequestSerializer):
    class Meta:
        model = Election
        fields = ["id", "account", "method", *_RECORD, "decision_note"]
        # The model's own check says why, and spares those already decided.
        validators: list[Any] = []
        extra_kwargs: dict[str, Any] = {"account": {"validators": []}}

    def create(self, validated_data: dict[str, Any]) -> Election:
        return request_election(Election(**validated_data), self.context["request"].user)


class CommoditySettingSerializer(ModelSerializer):
    class Meta:
        model = CommoditySetting
        fields = ["underlying", "yield_rate", "margin_interval"]


class CommodityCreditSerializer(ModelSerializer):
    class Meta:
        model = CommodityCredit
        fields = ["first", "second", "rate", "ratio"]


class ProductGroupSerializer(ModelSerializer):
    class Meta:
        model = ProductGroup
        fields = ["name", "members", "offset_rate"]


class TierChargeSerializer(ModelSerializer):
    class Meta:
        model = TierCharge
        fields = TierCharge.FIELDS


class AssumptionSetSerializer(RequestSerializer):
    TABLES = ("commodities", "credits", "product_groups", "tier_charges")

    commodities = CommoditySettingSerializer(many=True, required=False)
    credits = CommodityCreditSerializer(many=True, required=False)
    tier_charges = TierChargeSerializer(many=True, required=False)
    product_groups = ProductGroupSerializer(many=True, required=False)

    class Meta:
        model = AssumptionSet
        fields = [
            "id",
            *AssumptionSet.RATES,
            *AssumptionSet.OTHERS,
            "commodities",
            "credits",
            "product_groups",
            "tier_charges",
            *_RECORD,
            "decision_note",
        ]

    def create(self, validated_data: dict[str, Any]) -> AssumptionSet:
        tables = {name: validated_data.pop(name, ()) for name in self.TABLES}
        return propose_assumptions(AssumptionSet(**validated_data), self.context["request"].user, **tables)


class RiskDecisionSerializer(Serializer):
    note = serializers.CharField(max_length=2000, allow_blank=True, default="")


def _decision(status: Status, name: str, permission: str) -> Any:
    """The action that gives a pending request this status."""

    def view(self: ReadViewSet, request: Any, pk: str) -> Response:
        row, body = self.get_object(), validated(RiskDecisionSerializer(data=request.data))
        try:
            decide(row, status, request.user, body["note"])
        except AlreadyDecidedError as error:
            raise Conflict(error.message) from error
        return Response(self.get_serializer(row).data)

    view.__name__ = name
    routed = action(detail=True, methods=["post"], permission_required=permission)(view)
    return extend_schema(request=RiskDecisionSerializer)(routed)


class ElectionViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Requests to put a firm account under SPAN or TIMS, or back under the strategy rules (article 9002)."""

    model = Election
    serializer_class = RiskElectionSerializer
    filterset_class = ElectionFilters

    approve = _decision(Status.APPROVED, "approve", "risk.decide_election")
    refuse = _decision(Status.REFUSED, "refuse", "risk.decide_election")
    withdraw = _decision(Status.WITHDRAWN, "withdraw", "risk.add_election")

    def get_queryset(self) -> QuerySet[Election]:
        return super().get_queryset().select_related("requested_by", "decided_by")


class AssumptionSetViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Dated sets of SPAN and TIMS assumptions. Rates are in per cent."""

    model = AssumptionSet
    serializer_class = AssumptionSetSerializer
    filterset_class = AssumptionSetFilters

    approve = _decision(Status.APPROVED, "approve", "risk.decide_assumptionset")
    refuse = _decision(Status.REFUSED, "refuse", "risk.decide_assumptionset")
    withdraw = _decision(Status.WITHDRAWN, "withdraw", "risk.add_assumptionset")

    def get_queryset(self) -> QuerySet[AssumptionSet]:
        rows = super().get_queryset().select_related("requested_by", "decided_by")
        return rows.prefetch_related("commodities", "credits", "product_groups__members", "tier_charges")


class RiskFileSerializer(Serializer):
    id = serializers.IntegerField(read_only=True)
    file = serializers.FileField(write_only=True)
    date = serializers.DateField(required=False)
    house = serializers.CharField(read_only=True)
    file_name = serializers.CharField(read_only=True)
    sha256 = serializers.CharField(read_only=True)
    contract_count = serializers.IntegerField(read_only=True)
    sent_by = serializers.CharField(read_only=True)
    sent_at = serializers.DateTimeField(read_only=True)

    def create(self, validated_data: dict[str, Any]) -> RiskFile:
        return keep_file(validated_data["file"], self.context["request"].user, validated_data.get("date"))


class RiskFileViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, ReadViewSet):
    """The clearing house's SPAN files, one for each business day. A new one replaces that of its day."""

    model = RiskFile
    serializer_class = RiskFileSerializer
    filterset_class = RiskFileFilters
    parser_classes = [MultiPartParser]

    def get_queryset(self) -> QuerySet[RiskFile]:
        return super().get_queryset().select_related("sent_by")


ROUTES = {"risk-files": RiskFileViewSet, "risk-elections": ElectionViewSet, "risk-assumptions": AssumptionSetViewSet}
