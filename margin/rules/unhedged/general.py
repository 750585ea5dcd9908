"""Article 7210 2): spot risk and term risk on the items of one currency, within the 100 % cap."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from margin.rules.results import ZERO, Line
from margin.rules.unhedged.items import Item, Quotes
from margin.rules.unhedged.term import Horizon, TermRates, term_lines
from margin.rules.unhedged.wording import line


class NetPosition:
    """One currency's items. Only the spot risk on `free` depends on how the account's options are paired.

    `taken` is an amount, negative when short, that is already known to serve in offsets.
    """

    def __init__(self, items: Sequence[Item], quotes: Quotes, horizon: Horizon, taken: Decimal = ZERO) -> None:
        self.items, self.taken = items, taken
        self.currency = items[0].currency
        self.spot = quotes.spot(self.currency)
        self.rate = quotes.spot_rate(self.currency)
        self.net = sum((item.amount for item in items), ZERO) - taken
        self.capped = ZERO
        self._fixed_lines: list[Line] = []

        has_term = not all(horizon.is_spot(item.due) for item in items)
        rates = TermRates.of(quotes.group(self.currency), horizon) if has_term else None
        if rates or any(item.security_rate + self.rate > 1 for item in items):
            weighted = [(item, rates.weighted(item.due) if rates and item.due else Fraction(0)) for item in items]
            capped = self._apply_cap(weighted)
            if rates:
                # A capped rate on one side can widen the net term risk. The cap must not raise the margin, so try both.
                choices = [weighted] if capped == weighted else [capped, weighted]
                least = min((term_lines(each, self.spot, rates) for each in choices), key=total)
                self._fixed_lines += least

    @property
    def free(self) -> Decimal:
        """The part of the net position that bears the full spot rate; negative when short."""
        return (abs(self.net) - self.capped).copy_sign(self.net)

    def lines(self, paired: Decimal = ZERO) -> list[Line]:
        unpaired = abs(self.free) - paired
        if unpaired < 0:
            raise ValueError(f"Options are paired with more {self.currency} than the net position.")
        if not unpaired and paired:
            return list(self._fixed_lines)
        parts = {"taken_position": self.taken, "capped_position": self.capped, "paired_position": paired}
        spot_risk = line(
            "currency_spot",
            self.currency,
            unpaired,
            unpaired * self.spot * self.rate,
            (item.position for item in self.items),
            net_position=abs(self.net),
            **{name: part for name, part in parts.items() if part},
            unhedged_position=unpaired,
            spot=self.spot,
            spot_rate=self.rate,
        )
        return [spot_risk, *self._fixed_lines]

    def _apply_cap(self, weighted: list[tuple[Item, Fraction]]) -> list[tuple[Item, Fraction]]:
        """Keep each item's own margin, spot risk and term risk within its value, under article 7210 2) B) vi).

        The net position is traced first to the items with the least room, which gives the least margin.
        """
        untraced = abs(self.net)
        capped = list(weighted)
        for place in sorted(range(len(weighted)), key=lambda place: -weighted[place][0].security_rate):
            item, term_rate = weighted[place]
            room = max(1 - item.security_rate, ZERO)
            if Fraction(self.rate) + term_rate <= Fraction(room):
                continue
            traced = min(abs(item.amount), untraced) if item.amount * self.net > 0 else ZERO
            untraced -= traced
            if traced and room < self.rate:
                self.capped += traced
                terms = {"capped_position": traced, "spot": self.spot, "security_rate": item.security_rate}
                amount = traced * self.spot * room
                self._fixed_lines.append(
                    line("currency_capped", self.currency, traced, amount, [item.position], **terms)
                )
            borne = Fraction(traced * min(room, self.rate)) / Fraction(abs(item.amount))
            capped[place] = item, min(term_rate, Fraction(room) - borne)
        return capped


def total(lines: Iterable[Line]) -> Decimal:
    return sum((each.requirement for each in lines), ZERO)
