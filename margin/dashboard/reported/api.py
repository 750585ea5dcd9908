from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from accounts.models import Participant
from accounts.reported.models import ReportedRequirement
from margin.dashboard.reported.comparison import Agreement, compare
from margin.dashboard.reported.views import PERMISSIONS
from margin.pages.standings import latest_day
from rates.calendar.serializers import DayField
from tabular.web.rest.serializers import MoneyField, Serializer, serializer_of, validated
from tabular.web.rest.views import ViewSet, WriteViewSet


class ReportedRequirementViewSet(WriteViewSet):
    """What the firm's own system requires of each account on a day."""

    model, serializer_class = ReportedRequirement, serializer_of(ReportedRequirement)
    filterset_fields = ["date"]


class ComparisonQuerySerializer(Serializer):
    date = DayField(required=False, help_text="By default, the latest day with results.")
    participant = serializers.PrimaryKeyRelatedField(queryset=Participant.unscoped.all(), required=False)


class ComparedRequirementSerializer(Serializer):
    date = serializers.DateField()
    participant_code = serializers.CharField(source="participant")
    account = serializers.IntegerField()
    account_number = serializers.CharField(source="number")
    agreement = serializers.ChoiceField(Agreement.choices)
    reported = MoneyField(allow_null=True)
    requirement = MoneyField(allow_null=True)
    shortfall = MoneyField(allow_null=True, help_text="Negative when the firm asks more than the least.")


class ComparisonViewSet(ViewSet):
    """The firm's requirement for each account beside the desk's, the largest shortfall first."""

    permission_required, serializer_class = PERMISSIONS[1], ComparedRequirementSerializer

    @extend_schema(parameters=[ComparisonQuerySerializer], responses=ComparedRequirementSerializer(many=True))
    def list(self, request: Any) -> Response:
        asked = validated(ComparisonQuerySerializer(data=request.query_params, context={"request": request}))
        firm = asked.get("participant")
        rows: Any = compare(request.user, asked.get("date") or latest_day(request.user), firm and firm.pk)
        return self.get_paginated_response(ComparedRequirementSerializer(self.paginate_queryset(rows), many=True).data)


ROUTES = {"firm-requirements": ReportedRequirementViewSet, "requirement-differences": ComparisonViewSet}
