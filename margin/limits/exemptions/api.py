from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from margin.limits import clock
from margin.limits.exemptions import service
from margin.limits.exemptions.filters import ExemptionFilters
from margin.limits.exemptions.models import Decision, Exemption
from margin.limits.serializers import PartySerializer
from tabular.web.rest.serializers import ModelSerializer, validated
from tabular.web.rest.views import ReadViewSet


class ExemptionDecisionSerializer(ModelSerializer):
    class Meta:
        model = Decision
        fields = ["id", "outcome", "contracts", "effective_from", "expires_on", "reduce_by", "note", "decided_at"]


class ExemptionSerializer(PartySerializer):
    decisions = ExemptionDecisionSerializer(many=True, read_only=True)

    class Meta:
        model = Exemption
        fields = [
            *("id", "participant", "client", "underlying", "on_future", "side", "contracts", "justification"),
            *("exceeded_on", "requested_on", "is_direct", "is_late", "status", "decisions"),
        ]

    def create(self, values: dict[str, Any]) -> Exemption:
        return service.request_exemption(Exemption(**values), self.context["request"].user, clock.today())


_DECISION: dict[str, Any] = {"detail": True, "methods": ["post"], "permission_required": "exemptions.add_decision"}
_decision_schema = extend_schema(request=ExemptionDecisionSerializer, responses=ExemptionSerializer)


class ExemptionViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Requests for an exemption from a position limit (article 6651 E), and the Bourse's decisions."""

    model = Exemption
    serializer_class = ExemptionSerializer
    filterset_class = ExemptionFilters

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related("decisions")

    @_decision_schema
    @action(**_DECISION)
    def grant(self, request: Request, pk: str) -> Response:
        """Grant the request, or change what was granted."""
        return self._decide(request, service.grant)

    @_decision_schema
    @action(**_DECISION)
    def refuse(self, request: Request, pk: str) -> Response:
        """Refuse the request, or revoke what was granted.

        `reduce_by`, the deadline to reduce the position, is required.
        """
        return self._decide(request, service.refuse)

    def _decide(self, request: Request, decide: Callable[..., Decision]) -> Response:
        exemption = self.get_object()
        asked = validated(ExemptionDecisionSerializer(data=request.data))
        decide(exemption, Decision(**asked), request.user)
        return Response(self.get_serializer(self.get_object()).data)


ROUTES = {"exemptions": ExemptionViewSet}
