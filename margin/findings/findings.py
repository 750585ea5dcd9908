from margin.findings.kinds import Audience, Kind, Severity
from tabular.wording import N_

RESTATED = Kind(
    "restatement", N_("Past figures restated"), Severity.WARNING, audience=Audience.DESK, ends_when_acknowledged=True
)

KINDS = [RESTATED]
