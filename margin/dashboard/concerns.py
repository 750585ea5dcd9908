"""What a regulator asks about each morning, as groups of findings. The overview counts them and the list filters."""

from dataclasses import dataclass

from margin.findings.kinds import Kind
from margin.limits import findings as limits
from margin.limits.reports import findings as reports
from margin.ratewatch import findings as rates
from tabular.wording import N_


@dataclass(frozen=True)
class Concern:
    title: str
    kinds: tuple[Kind, ...]

    @property
    def codes(self) -> list[str]:
        return [kind.code for kind in self.kinds]


CONCERNS = {
    "breaches": Concern(N_("Limit breaches"), (limits.BREACH, limits.MARKET_BREACH)),
    "late_reports": Concern(N_("Late reports"), (reports.OVERDUE, reports.FILED_LATE)),
    "rate_violations": Concern(N_("Rate violations"), (rates.VIOLATION, rates.PUBLISHED_RATE_EXCEEDED)),
}
