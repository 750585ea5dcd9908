from margin.findings.kinds import Audience, Kind, Severity
from tabular.wording import N_

INELIGIBLE = Kind("ineligible_underlying", N_("Underlying not eligible"), Severity.WARNING, audience=Audience.DESK)
OFF_TERMS = Kind(
    "contract_terms", N_("Contract outside its terms"), Severity.NOTICE, audience=Audience.DESK, for_clerks=True
)
MISSING_FIXING = Kind("missing_fixing", N_("Fixing missing"), Severity.WARNING, audience=Audience.DESK, for_clerks=True)

KINDS = [INELIGIBLE, OFF_TERMS, MISSING_FIXING]
