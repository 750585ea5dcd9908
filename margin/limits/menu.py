from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [
    Entry(
        Group.DESK,
        _("Position limits"),
        "limits:totals",
        "limits.view_total",
        order=40,
        daily_for=("regulator", "officer", "auditor"),
    ),
    Entry(Group.DESK, _("Before a trade"), "pretrade:check", "pretrade.check_order", order=45, daily_for=("officer",)),
    Entry(
        Group.REPORTS,
        _("Position reports"),
        "reports:weeklies",
        "reports.view_weeklyreport",
        order=10,
        daily_for=("regulator", "officer", "auditor"),
    ),
    Entry(Group.REPORTS, _("Immediate reports"), "reports:immediates", "reports.view_immediatereport", order=12),
    Entry(Group.REPORTS, _("Exemptions"), "exemptions:list", "exemptions.view_exemption", order=14),
    Entry(Group.RECORDS, _("Related holders"), "holders:groups", "holders.view_holdergroup", order=45),
]
