"""Where a holder stands against a class's limit and its reporting threshold."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from margin.rules.limits.positions import Holdings, OptionClass, Side
from margin.rules.limits.tally import Tally, count_account

_PLACES = Decimal("0.000001")


def tidy(count: Decimal | int) -> Decimal:
    """A count of contracts without trailing zeros, and without the dust of a unit that does not divide evenly."""
    if count == int(count):
        return Decimal(int(count))
    return Decimal(f"{round(Decimal(count) / _PLACES) * _PLACES:f}".rstrip("0").rstrip("."))


@dataclass(frozen=True)
class LimitStatus:
    option_class: OptionClass
    side: Side
    tally: Tally
    exemption: int | None = None

    @property
    def counted(self) -> Decimal:
        return tidy(self.tally.equivalent - self.tally.converted)

    @property
    def hedged(self) -> Decimal:
        """Article 6651 D) 2: approved hedges add at most the limit itself."""
        return tidy(min(self.tally.hedged, Decimal(self.option_class.limit.contracts)))

    @property
    def allowed(self) -> Decimal:
        """Article 6651 E). An exemption never takes away what the article itself allows."""
        return max(self.option_class.limit.contracts + self.hedged, Decimal(self.exemption or 0))

    @property
    def headroom(self) -> Decimal:
        return tidy(self.allowed - self.counted)

    @property
    def breach(self) -> bool:
        return self.counted > self.allowed

    @property
    def reportable(self) -> bool:
        """Article 6654 a): the options, or their equivalent together with the futures. Hedges give no relief."""
        return tidy(max(self.tally.options, self.tally.equivalent)) > self.option_class.threshold.contracts


def add_accounts(accounts: Iterable[Holdings], option_class: OptionClass) -> dict[Side, Tally]:
    """Article 6651 A). Each account is counted alone, so nothing nets or hedges from one to another."""
    tallies: defaultdict[Side, list[Tally]] = defaultdict(list)
    for holdings in accounts:
        for side, tally in count_account(holdings, option_class).items():
            tallies[side].append(tally)
    return {side: Tally.total(tallies[side]) for side in Side}


def standings(accounts: Iterable[Holdings], option_class: OptionClass) -> list[LimitStatus]:
    """The sides on which one holder's accounts hold contracts."""
    totals = add_accounts(accounts, option_class)
    return [LimitStatus(option_class, side, tally) for side, tally in totals.items() if tally.contracts]
