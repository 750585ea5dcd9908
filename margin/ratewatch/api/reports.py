"""The reports of rates. Every rate and share is in per cent."""

from decimal import ROUND_HALF_UP
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from margin.ratewatch.forms import EARLIEST, LATEST
from margin.ratewatch.reports.comparison import DAYS_COMPARED, compare_methods
from margin.ratewatch.reports.period import latest_day, period, rulebook_name
from margin.ratewatch.reports.table import rate_table
from margin.ratewatch.reports.violations import violation_summary
from rates.schemes import RULEBOOK_CHOICES
from rates.volatility import offside
from tabular.web.rest.serializers import MessageField, Serializer, validated
from tabular.web.rest.views import ViewSet


def _figure(places: int = 4, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(24, places, rounding=ROUND_HALF_UP, allow_null=True, **options)


def _day() -> serializers.DateField:
    return serializers.DateField(required=False, validators=[MinValueValidator(EARLIEST), MaxValueValidator(LATEST)])


class RateDayQuery(Serializer):
    date = _day()
    rulebook = serializers.ChoiceField(RULEBOOK_CHOICES, required=False)


class RatePeriodQuery(Serializer):
    first = _day()
    last = _day()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("last", LATEST) < attrs.get("first", EARLIEST):
            raise serializers.ValidationError({"last": _("The last day comes before the first.")})
        return attrs


class ViolationQuery(RatePeriodQuery):
    rulebook = serializers.ChoiceField(RULEBOOK_CHOICES, required=False)
    daily_rates = serializers.BooleanField(default=False)


class BacktestQuery(RatePeriodQuery):
    without_floors = serializers.BooleanField(default=False)


class RateInForceSerializer(Serializer):
    series = serializers.CharField()
    group = serializers.IntegerField(allow_null=True)
    close = _figure(9)
    rate = _figure(source="in_force.rate")
    computed_rate = _figure(source="in_force.computed")
    basis = serializers.CharField(help_text="`published`, `none`, or the `reason` of the computed rate.")
    set_on = serializers.DateField(source="since", allow_null=True)
    interval = _figure()
    next_rate = _figure(help_text="Only if the rate changes on the next day.")
    problem = MessageField(allow_null=True)


class OffsideSummarySerializer(Serializer):
    first = serializers.DateField()
    last = serializers.DateField()
    trading_days = serializers.IntegerField()
    offside_days = serializers.IntegerField()
    offside_dates = serializers.ListField(child=serializers.DateField())
    share = _figure(2)
    exceeded = serializers.BooleanField()


class ViolationRowSerializer(Serializer):
    series = serializers.CharField()
    rate = _figure()
    threshold = _figure(2)
    summary = OffsideSummarySerializer(allow_null=True)
    problem = MessageField(allow_null=True)


class MethodPerformanceSerializer(Serializer):
    days = serializers.IntegerField()
    violations = serializers.IntegerField()
    coverage = _figure(2)
    average_rate = _figure(2)
    last_rate = _figure()
    changes = serializers.IntegerField()


class BacktestRowSerializer(Serializer):
    series = serializers.CharField()
    interval = _figure()
    offside = MethodPerformanceSerializer(source="results.offside", allow_null=True)
    floating = MethodPerformanceSerializer(source="results.floating", allow_null=True)
    phlx = MethodPerformanceSerializer(source="results.phlx", allow_null=True)
    problem = MessageField(allow_null=True)


class _Report(ViewSet):
    permission_required = "rates.view_computedrate"
    filter_backends = ()

    def query(self, serializer_class: type[Serializer]) -> dict[str, Any]:
        return validated(serializer_class(data=self.request.query_params))

    def answer(self, rows: Any) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class RatesInForceViewSet(_Report):
    """The rate table of a day: by default, that of the latest close, under the rulebook in force."""

    serializer_class = RateInForceSerializer

    @extend_schema(parameters=[RateDayQuery])
    def list(self, request: Request) -> Response:
        query = self.query(RateDayQuery)
        day = query.get("date") or latest_day()
        return self.answer(rate_table(day, rulebook_name(query.get("rulebook"), day)))


class ViolationSummaryViewSet(_Report):
    """Offside days over a period: by default, the latest 60 trading days, at the rate of the last."""

    serializer_class = ViolationRowSerializer

    @extend_schema(parameters=[ViolationQuery])
    def list(self, request: Request) -> Response:
        query = self.query(ViolationQuery)
        first, last = period(query.get("first"), query.get("last"), offside.WINDOW)
        rulebook = rulebook_name(query.get("rulebook"), last)
        return self.answer(violation_summary(first, last, rulebook, daily_rates=query["daily_rates"]))


class BacktestViewSet(_Report):
    """The methods side by side over a period: by default, the latest 260 trading days."""

    serializer_class = BacktestRowSerializer

    @extend_schema(parameters=[BacktestQuery])
    def list(self, request: Request) -> Response:
        query = self.query(BacktestQuery)
        first, last = period(query.get("first"), query.get("last"), DAYS_COMPARED)
        return self.answer(compare_methods(first, last, floors=not query["without_floors"]))
