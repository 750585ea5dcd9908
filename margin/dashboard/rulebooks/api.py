from datetime import date
from typing import Any

from django.http import Http404
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from margin.dashboard.rulebooks import filters
from margin.dashboard.rulebooks.views.reference import READ_RULES
from margin.rulebooks.edition import Edition, Number
from margin.rulebooks.models import ParameterValue, RulebookPeriod, SpecialRequirement
from margin.rules.parameters import Unit
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.storage import number_text
from tabular.web.rest.serializers import Serializer, serializer_of, validated
from tabular.web.rest.views import ViewSet, WriteViewSet


class DateQuerySerializer(Serializer):
    date = serializers.DateField(default=timezone.localdate, help_text="By default, today.")


def date_asked(request: Request) -> date:
    day: date = validated(DateQuerySerializer(data=request.query_params))["date"]
    return day


class RulebookParameterSerializer(Serializer):
    name = serializers.CharField(source="parameter.name")
    title = serializers.CharField()
    article = serializers.CharField(source="parameter.article")
    unit = serializers.CharField(source="parameter.unit")
    value = serializers.SerializerMethodField("as_entered", help_text="A rate is in per cent.")
    text_source = serializers.CharField(source="parameter.source")
    amended_from = serializers.DateField(source="amendment.effective_from", allow_null=True)

    def as_entered(self, number: Number) -> str:
        return number_text(number.parameter.value * (100 if number.parameter.unit is Unit.RATE else 1))


def _texts(source: str | None = None) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), source=source)


class ProvisionSerializer(Serializer):
    rule = serializers.CharField(source="entry.rule")
    title = serializers.CharField()
    formula = serializers.CharField(source="entry.formula")
    formula_in_words = serializers.CharField(source="formula")
    requirement_formula = serializers.CharField(source="entry.requirement_formula")
    conditions, readings = _texts(), _texts()
    parameters, classes = _texts("entry.parameters"), _texts("entry.classes")
    account_types = _texts("entry.account_types")
    text_source = serializers.CharField(source="entry.source")


class ArticleSerializer(Serializer):
    article = serializers.CharField(source="number")
    rules = ProvisionSerializer(source="provisions", many=True)


class RulebookSerializer(Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    is_in_force = serializers.BooleanField()


class RulebookReferenceSerializer(RulebookSerializer):
    date = serializers.DateField(source="day")
    parameters = RulebookParameterSerializer(source="numbers", many=True)
    articles = ArticleSerializer(many=True)


class RulebookViewSet(ViewSet):
    permission_required = READ_RULES
    serializer_class = RulebookSerializer
    pagination_class = None
    filter_backends = ()
    lookup_field, lookup_value_regex = "name", "[a-z0-9-]+"

    @extend_schema(parameters=[DateQuerySerializer])
    def list(self, request: Request) -> Response:
        """The rulebooks, and which is in force on the date."""
        day = date_asked(request)
        return Response(RulebookSerializer([Edition(day, name) for name in RULEBOOKS], many=True).data)

    @extend_schema(
        parameters=[DateQuerySerializer, OpenApiParameter("name", str, "path", enum=[*RULEBOOKS])],
        responses=RulebookReferenceSerializer,
    )
    def retrieve(self, request: Request, name: str) -> Response:
        """The rule reference. A result's line names its entry by `article` and `rule`."""
        if name not in RULEBOOKS:
            raise Http404
        return Response(RulebookReferenceSerializer(Edition(date_asked(request), name)).data)


class PeriodViewSet(WriteViewSet):
    """The day from which each rulebook is in force."""

    model, serializer_class = RulebookPeriod, serializer_of(RulebookPeriod)


class AmendmentViewSet(WriteViewSet):
    """Dated changes to a rulebook's numbers. A rate is in per cent."""

    model, serializer_class, filterset_class = ParameterValue, serializer_of(ParameterValue), filters.AmendmentFilters


class SpecialRequirementViewSet(WriteViewSet):
    """What the Bourse adds for a series, a class or an account."""

    model, filterset_class = SpecialRequirement, filters.SpecialFilters
    serializer_class = serializer_of(SpecialRequirement)


ROUTES: dict[str, Any] = {
    "rulebooks": RulebookViewSet,
    "rulebook-periods": PeriodViewSet,
    "amended-parameters": AmendmentViewSet,
    "special-requirements": SpecialRequirementViewSet,
}
