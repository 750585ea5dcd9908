from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from margin.ratewatch import decisions
from margin.ratewatch.models import DECIDE, ReclassificationRequest
from tabular.web.rest.serializers import ModelSerializer, Serializer, validated
from tabular.web.rest.views import ReadViewSet


class ReclassificationRequestSerializer(ModelSerializer):
    class Meta:
        model = ReclassificationRequest
        read_only_fields = ["requested_at", "status", "answer", "decided_at", "membership"]
        fields = ["id", "participant", "currency", "group", "evidence", *read_only_fields]


class ReclassificationRefusalSerializer(Serializer):
    answer = serializers.CharField(max_length=2000)


class ReclassificationApprovalSerializer(ReclassificationRefusalSerializer):
    effective_from = serializers.DateField()


class RequestViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Participants' requests to move a currency to another group."""

    model = ReclassificationRequest
    serializer_class = ReclassificationRequestSerializer
    filterset_fields = ["status", "currency"]

    @extend_schema(request=ReclassificationApprovalSerializer)
    @action(detail=True, methods=["post"], permission_required=DECIDE)
    def approve(self, request: Request, pk: Any) -> Response:
        """Reclassify the currency. Every participant reads the answer in the notice."""
        return self._decide(decisions.approve, ReclassificationApprovalSerializer)

    @extend_schema(request=ReclassificationRefusalSerializer)
    @action(detail=True, methods=["post"], permission_required=DECIDE)
    def refuse(self, request: Request, pk: Any) -> Response:
        return self._decide(decisions.refuse, ReclassificationRefusalSerializer)

    def _decide(self, decide: Any, serializer_class: type[Serializer]) -> Response:
        asked = self.get_object()
        decision = validated(serializer_class(data=self.request.data))
        decide(asked, self.request.user, **decision)
        return Response(self.get_serializer(asked).data)
