from margin.findings.kinds import Kind, Severity
from tabular.wording import N_

NOT_ELIGIBLE = Kind("risk_method_not_eligible", N_("Account not eligible for SPAN or TIMS"), Severity.WARNING)

KINDS = [NOT_ELIGIBLE]
