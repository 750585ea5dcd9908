from margin.findings.kinds import Kind, Severity
from tabular.wording import N_

SHORT_SPONSORED_OPTION = Kind("short_sponsored_option", N_("Client short a sponsored option"), Severity.WARNING)
UNQUALIFIED_BASKET = Kind("unqualified_basket", N_("Basket that does not qualify"), Severity.NOTICE)

KINDS = [SHORT_SPONSORED_OPTION, UNQUALIFIED_BASKET]
