from margin.findings.kinds import Kind, Severity
from tabular.wording import N_

OVERDUE = Kind("weekly_report_overdue", N_("Position report overdue"), Severity.WARNING)
FILED_LATE = Kind("weekly_report_late", N_("Position report filed late"), Severity.NOTICE, ends_when_acknowledged=True)
UNCORRECTED = Kind("weekly_report_uncorrected", N_("Correction not filed"), Severity.WARNING)
IMMEDIATE = Kind("immediate_report", N_("Immediate report received"), Severity.CRITICAL, ends_when_acknowledged=True)

KINDS = [OVERDUE, FILED_LATE, UNCORRECTED, IMMEDIATE]
