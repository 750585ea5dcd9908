from dataclasses import replace

from margin.findings.kinds import Audience, Kind, Severity
from tabular.wording import N_

LATE = Kind("exemption_late", N_("Exemption requested late"), Severity.WARNING, ends_when_acknowledged=True)
LATE_DIRECT = replace(
    LATE, code="direct_exemption_late", title=N_("Hedger's own exemption requested late"), audience=Audience.DESK
)

KINDS = [LATE, LATE_DIRECT]
