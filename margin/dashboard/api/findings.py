from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from django_filters import BooleanFilter, DateFilter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from margin.dashboard.case_file import case_file
from margin.dashboard.filters import FindingFilters
from margin.dashboard.views.findings import LONGEST_NOTE
from margin.findings import service
from margin.findings.models import Finding, Observation, open_on
from tabular.web.rest.errors import Conflict
from tabular.web.rest.serializers import MessageField, ModelSerializer, Serializer, validated
from tabular.web.rest.views import ReadViewSet


class FindingSerializer(ModelSerializer):
    title = serializers.CharField(read_only=True)
    message = MessageField()
    acknowledged_by: Any = serializers.SlugRelatedField("username", read_only=True, allow_null=True)

    class Meta:
        model = Finding
        exclude = ["watch", "key", "is_announced", "alerts", "shortfall", "acknowledged_shortfall"]


class ObservationSerializer(ModelSerializer):
    message = MessageField(allow_null=True)

    class Meta:
        model = Observation
        fields = ["date", "holds", "message", "amount"]


class FollowedFindingSerializer(FindingSerializer):
    observations = ObservationSerializer(many=True, read_only=True)


class AcknowledgementSerializer(Serializer):
    note = serializers.CharField(max_length=LONGEST_NOTE)


class FindingLookup(FindingFilters):
    is_open = BooleanFilter("closed_on", "isnull")
    open_on = DateFilter(method="open_that_day")

    def open_that_day(self, rows: QuerySet[Finding], name: str, day: date) -> QuerySet[Any]:
        return open_on(rows, day)


class FindingViewSet(ReadViewSet):
    """Deficiencies, warnings, breaches and the like, as last seen.

    A single finding also gives each day's observation.
    """

    model, filterset_class = Finding, FindingLookup

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("acknowledged_by")

    def get_serializer_class(self) -> type[ModelSerializer]:
        return FollowedFindingSerializer if self.action == "retrieve" else FindingSerializer

    @extend_schema(
        parameters=[OpenApiParameter("private", int, enum=[1], description="Include the regulator's private notes.")],
        responses={(200, "application/zip"): OpenApiTypes.BINARY},
    )
    @action(detail=True, permission_required="cases.view_case")
    def export(self, request: Any, pk: str) -> FileResponse:
        """The finding's case as a ZIP file, with its attachments and the figures as they stood."""
        return case_file(request, self.get_object())

    @extend_schema(request=AcknowledgementSerializer)
    @action(detail=True, methods=["post"], permission_required="findings.acknowledge_finding")
    def acknowledge(self, request: Any, pk: str) -> Response:
        """Record that the finding has been seen. It stays open until its cause ends."""
        finding, asked = self.get_object(), validated(AcknowledgementSerializer(data=request.data))
        if finding.acknowledged_at:
            raise Conflict(_("Someone has already acknowledged this finding."))
        service.acknowledge(finding, request.user, asked["note"])
        return Response(self.get_serializer(finding).data)
