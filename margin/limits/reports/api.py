from typing import Any

from django.db.models import Prefetch
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from margin.limits import clock
from margin.limits.reports import filing, serializers
from margin.limits.reports.exports import immediate_file, weekly_file
from margin.limits.reports.filters import ImmediateFilters, WeeklyFilters
from margin.limits.reports.models import ImmediateReport, ReportingRegime, ReportVersion, WeeklyReport
from margin.limits.reports.oversight import FILE, OVERSEE, latest_report_day, week_of
from margin.limits.serializers import DayQuerySerializer
from tabular.web.rest.serializers import serializer_of, validated
from tabular.web.rest.views import ReadViewSet, WriteViewSet

_file_schema = extend_schema(
    parameters=[OpenApiParameter("language", enum=["en", "fr"])], responses={(200, "*/*"): OpenApiTypes.BINARY}
)


class WeeklyReportViewSet(ReadViewSet):
    """The weekly position report that each participant owes (article 6654 a). Its content is in its versions."""

    model = WeeklyReport
    serializer_class = serializers.WeeklyReportSerializer
    filterset_class = WeeklyFilters

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related(Prefetch("versions", ReportVersion.unscoped.defer("lines")))

    @extend_schema(request=serializers.FilingSerializer, responses=serializers.ReportVersionSerializer)
    @action(detail=True, methods=["post"], permission_required=FILE)
    def file(self, request: Any, pk: str) -> Response:
        """File the draft. It is refused if the book has changed since the draft was reviewed."""
        report, sent = self.get_object(), validated(serializers.FilingSerializer(data=request.data))
        version = filing.file_report(report, user=request.user, now=clock.now(), **sent)
        return Response(serializers.ReportVersionSerializer(version).data)

    @extend_schema(request=None, responses=serializers.ReportVersionSerializer)
    @action(detail=True, methods=["post"], permission_required=FILE)
    def correct(self, request: Request, pk: str) -> Response:
        """Draft a correction from the book as it now stands."""
        return Response(serializers.ReportVersionSerializer(filing.start_correction(self.get_object())).data)

    @extend_schema(parameters=[DayQuerySerializer], responses=serializers.MarketWeekSerializer)
    @action(detail=False, url_path="market-totals", permission_required=OVERSEE)
    def market_totals(self, request: Request) -> Response:
        """The last filed versions of one week's reports, added up by class and side."""
        query = validated(DayQuerySerializer(data=request.query_params))
        day = query.get("date") or latest_report_day() or clock.today()
        return Response(serializers.MarketWeekSerializer(week_of(day)).data)


class ReportVersionViewSet(ReadViewSet):
    """The drafts and filings of weekly reports. A single version also gives its lines and its changes from the last."""

    model = ReportVersion
    filterset_fields = ["report"]

    def get_queryset(self) -> Any:
        return super().get_queryset().defer("lines")

    def get_serializer_class(self) -> Any:
        return serializers.ReportVersionSerializer if self.action == "list" else serializers.ReportTextSerializer

    @_file_schema
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        return weekly_file(request, self.get_object(), "pdf")

    @_file_schema
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> FileResponse:
        return weekly_file(request, self.get_object(), "csv")

    @_file_schema
    @action(detail=True)
    def xlsx(self, request: Request, pk: str) -> FileResponse:
        return weekly_file(request, self.get_object(), "xlsx")


class ImmediateReportViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Reports that a client has exceeded a limit, or is trying to (article 6654 b). Creating one files it."""

    model = ImmediateReport
    serializer_class = serializers.ImmediateReportSerializer
    filterset_class = ImmediateFilters

    @_file_schema
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        return immediate_file(request, self.get_object())


class ReportingRegimeViewSet(WriteViewSet):
    """The days from which positions are reported daily, or weekly again. Only the administrator changes them."""

    model, serializer_class = ReportingRegime, serializer_of(ReportingRegime)


ROUTES = {
    "reporting-regimes": ReportingRegimeViewSet,
    "weekly-reports": WeeklyReportViewSet,
    "weekly-report-versions": ReportVersionViewSet,
    "immediate-reports": ImmediateReportViewSet,
}
