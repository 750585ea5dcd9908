"""Where a holder stands against a class's limit and its reporting threshold."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from margin.rules.limits.positions import Holdings, OptionClass, Side
from margin.rules.limits.tally import Tally, count_account

_PLACES = Decimal("0.000001")


def tidy(count: Decimal | int) -> Decimal:
    """Round a count of contracts to six decimals, and drop trailing zeros."""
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
        """The most contracts allowed: the limit plus hedges, or an exemption under 6651 E) if that is higher."""
        return max(self.option_class.limit.contracts + self.hedged, Decimal(self.exemption or 0))

    @property
    def headroom(self) -> Decimal:
        return tidy(self.allowed - self.counted)

    @property
    def breach(self) -> bool:
        return self.counted > self.allowed

    @property
    def reportable(self) -> bool:
        """Whether the position exceeds the reporting threshold of article 6654 a). Hedges give no relief.

        The options are tested alone, and also as futures equivalents together with the futures.
        """
        return tidy(max(self.tally.options, self.tally.equivalent)) > self.option_class.threshold.contracts


def add_accounts(accounts: Iterable[Holdings], option_class: OptionClass) -> dict[Side, Tally]:
    """Add up a holder's accounts by side of the market, under article 6651 A).

    Nothing nets or hedges across accounts.
    """
    tallies: defaultdict[Side, list[Tally]] = defaultdict(list)
    for holdings in accounts:
        for side, tally in count_account(holdings, option_class).items():
            tallies[side].append(tally)
    return {side: Tally.total(tallies[side]) for side in Side}


def standings(accounts: Iterable[Holdings], option_class: OptionClass) -> list[LimitStatus]:
    """Return a holder's status against the limit, for each side of the market on which it holds contracts."""
    totals = add_accounts(accounts, option_class)
    return [LimitStatus(option_class, side, tally) for side, tally in totals.items() if tally.contracts]
