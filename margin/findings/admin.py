from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from margin.findings.models import Finding
from tabular.web.admin import ReadOnlyAdmin
from tabular.web.formats import worded


@admin.register(Finding)
class FindingAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "severity", "participant", "account", "opened_on", "closed_on", "acknowledged_at"]
    list_filter = ["severity", ("closed_on", admin.EmptyFieldListFilter), "participant"]
    list_select_related = ["participant", "account"]
    search_fields = ["participant__name", "account__number", "note"]
    fields = [
        *("severity", "participant", "account", "article", "text", "amount"),
        *("opened_on", "last_seen_on", "closed_on", "acknowledged_at", "acknowledged_by", "note"),
    ]

    @admin.display(description=_("message"))
    def text(self, finding: Finding) -> str:
        return worded(finding.message)
