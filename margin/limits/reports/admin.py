from django.contrib import admin

from margin.limits.reports.models import ImmediateReport, ReportingRegime, WeeklyReport
from tabular.web.admin import Admin, ReadOnlyAdmin


@admin.register(ReportingRegime)
class ReportingRegimeAdmin(Admin):
    list_display = ["effective_from", "is_daily"]


@admin.register(WeeklyReport)
class WeeklyReportAdmin(ReadOnlyAdmin):
    list_display = fields = ("date", "participant", "due_on", "status", "filed_on")
    list_filter = ["status", "participant"]
    search_fields = ["participant__name", "participant__code"]
    date_hierarchy = "date"


@admin.register(ImmediateReport)
class ImmediateReportAdmin(ReadOnlyAdmin):
    list_display = ("holder_name", "participant", "underlying", "side", "reason", "filed_at")
    list_filter = ["reason", "participant"]
    search_fields = ["holder_name", "details"]
    fields = [*list_display, "signatory", "holder_address", "on_future", "contracts", "details"]
