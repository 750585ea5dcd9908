import datetime
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from margin.limits import clock
from margin.limits.reports.filing import file_immediate_report
from margin.limits.reports.lines import read_lines, read_totals
from margin.limits.reports.models import ImmediateReport, ReportVersion, WeeklyReport
from margin.limits.serializers import PartySerializer
from tabular.web.rest.serializers import MessageField, ModelSerializer, Serializer


class _ContractsSerializer(Serializer):
    symbol = serializers.CharField(source="underlying")
    on_future = serializers.BooleanField()
    side = serializers.CharField()
    long = serializers.IntegerField()
    covered = serializers.IntegerField()
    uncovered = serializers.IntegerField()
    futures = serializers.IntegerField()
    contracts = serializers.IntegerField()


class ReportLineSerializer(_ContractsSerializer):
    reference = serializers.CharField()
    name = serializers.CharField()
    address = serializers.CharField()
    capacity = serializers.CharField()
    group = serializers.CharField()
    equivalent = serializers.CharField()


class ReportTotalSerializer(_ContractsSerializer):
    holders = serializers.IntegerField()


class ReportDifferenceSerializer(Serializer):
    line = ReportLineSerializer()
    change = MessageField()
    before = serializers.CharField(allow_null=True)
    after = serializers.CharField(allow_null=True)


class ReportVersionSerializer(ModelSerializer):
    blocks = serializers.ListField(child=MessageField(), read_only=True)
    caveats = serializers.ListField(child=MessageField(), read_only=True, allow_null=True)
    is_nil = serializers.BooleanField(read_only=True)

    class Meta:
        model = ReportVersion
        fields = [
            *("id", "report", "number", "snapshot", "line_count", "is_nil", "blocks", "caveats", "digest"),
            *("filed_at", "signatory", "note"),
        ]


class ReportTextSerializer(ReportVersionSerializer):
    lines = serializers.SerializerMethodField()
    totals = serializers.SerializerMethodField()
    differences = serializers.SerializerMethodField()

    class Meta(ReportVersionSerializer.Meta):
        fields = [
            *ReportVersionSerializer.Meta.fields,
            *("participant_name", "participant_address", "lines", "totals", "differences"),
        ]

    @extend_schema_field(ReportLineSerializer(many=True))
    def get_lines(self, version: ReportVersion) -> Any:
        return ReportLineSerializer(read_lines(version.lines), many=True).data

    @extend_schema_field(ReportTotalSerializer(many=True))
    def get_totals(self, version: ReportVersion) -> Any:
        return ReportTotalSerializer(read_totals(version.totals), many=True).data

    @extend_schema_field(ReportDifferenceSerializer(many=True))
    def get_differences(self, version: ReportVersion) -> Any:
        return ReportDifferenceSerializer(version.differences(), many=True).data


class WeeklyReportSerializer(ModelSerializer):
    is_late = serializers.SerializerMethodField()
    versions = ReportVersionSerializer(many=True, read_only=True)

    class Meta:
        model = WeeklyReport
        fields = ["id", "participant", "date", "due_on", "status", "filed_on", "is_late", "is_daily", "versions"]

    @cached_property
    def _today(self) -> datetime.date:
        return clock.today()

    def get_is_late(self, report: WeeklyReport) -> bool:
        return report.is_late(self._today)


class FilingSerializer(Serializer):
    digest = serializers.CharField(max_length=64, help_text="That of the draft that was reviewed.")
    note = serializers.CharField(max_length=2000, default="", allow_blank=True, help_text="Required in a correction.")


class MarketWeekSerializer(Serializer):
    filed = serializers.IntegerField()
    waiting = serializers.IntegerField()
    totals = ReportTotalSerializer(many=True)


class ImmediateReportSerializer(PartySerializer):
    position = MessageField()

    class Meta:
        model = ImmediateReport
        fields = [
            *("id", "participant", "client", "holder_name", "holder_address", "underlying", "on_future", "side"),
            *("reason", "contracts", "details", "position", "filed_at", "signatory"),
        ]

    def create(self, values: dict[str, Any]) -> ImmediateReport:
        return file_immediate_report(ImmediateReport(**values), self.context["request"].user, clock.now())
