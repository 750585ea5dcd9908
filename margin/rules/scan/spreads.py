"""SPAN's spreads: the charges between months and on the spot month, and the credits between commodities."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from margin.rules.results import ZERO, IncompleteError, Line
from margin.rules.scan.commodity import Commodity
from margin.rules.scan.entries import CREDIT, FLAT_CREDIT, MONTH_SPREAD, SPOT_MONTH, part_line, tier_name
from margin.rules.scan.parameters import Leg, PriceRisk, Spread, Tier
from tabular.wording import Message

#: What a division leaves of a delta that was used up.
_DUST = Decimal("1e-60")


class Deltas:
    """The delta left in each month. A delta serves in one spread only."""

    def __init__(self, deltas: Iterable[tuple[str, Decimal]]) -> None:
        self._months: dict[str, Decimal] = defaultdict(Decimal)
        for month, delta in sorted(deltas):
            self._months[month] += delta

    def net(self, tier: Tier) -> Decimal:
        total = self.pool(tier, 1) - self.pool(tier, -1)
        return total if abs(total) > _DUST else ZERO

    def gross(self, tier: Tier) -> Decimal:
        return self.pool(tier, 1) + self.pool(tier, -1)

    def pool(self, tier: Tier, sign: int) -> Decimal:
        """The sum of a tier's long months, or of its short ones."""
        signed = (sign * delta for month, delta in self._months.items() if tier.covers(month))
        return sum((delta for delta in signed if delta > _DUST), ZERO)

    def take(self, tier: Tier, sign: int, amount: Decimal) -> None:
        """Use up delta of one sign, nearest month first."""
        for month, delta in self._months.items():
            if tier.covers(month) and sign * delta > 0:
                used = min(sign * delta, amount)
                self._months[month] -= sign * used
                amount -= used


class Spreading:
    """One commodity while its spreads are formed, with a line for each."""

    def __init__(self, commodity: Commodity) -> None:
        self.commodity, self.losses = commodity, commodity.losses()
        self._deltas = [(array.month, each.quantity * array.delta) for each, array in commodity.held]
        self.deltas = Deltas(self._deltas)
        exposures = Deltas((array.month, each.quantity * array.exposure) for each, array in commodity.held)
        # A file counts both kinds of spread in contracts, so that each uses up the other's deltas.
        self.exposures = self.deltas if commodity.from_file else exposures
        self._exposure = self._creditable = abs(exposures.net(Tier()))
        self.charges: list[Line] = []
        self.spot_charges: list[Line] = []
        self.credits: list[Line] = []

    def charge_months(self) -> None:
        parameters, rate = self.commodity.parameters, self.commodity.exchange_rate
        for spread in parameters.spreads:
            if count := self._form(spread.legs, 1) + self._form(spread.legs, -1):
                if spread.uncomputed:
                    raise uncomputed(self.commodity.symbol, spread.uncomputed)
                terms = {"spread_count": count, "spread_rate": spread.rate * rate}
                name = self._name(*(leg.tier for leg in spread.legs))
                self.charges.append(part_line(MONTH_SPREAD, name, count, count * spread.rate * rate, terms))
        for spot in parameters.spot_charges:
            if whole := Deltas(self._deltas).gross(spot.tier):
                left = self.deltas.gross(spot.tier)
                terms = {
                    "delta_in_spreads": whole - left,
                    "spot_spread_rate": spot.spread_rate * rate,
                    "delta_outright": left,
                    "spot_outright_rate": spot.outright_rate * rate,
                }
                charge = ((whole - left) * spot.spread_rate + left * spot.outright_rate) * rate
                self.spot_charges.append(part_line(SPOT_MONTH, self._name(spot.tier), whole, charge, terms))

    def _name(self, *tiers: Tier) -> str:
        return f"{self.commodity.symbol} {' / '.join(filter(None, map(tier_name, tiers)))}".strip()

    def _form(self, legs: Sequence[Leg], sign: int) -> Decimal:
        """Form all the spreads that the deltas allow, with side A of this sign, and return their number."""
        ratios: dict[tuple[Tier, int], Decimal] = defaultdict(Decimal)
        for leg in legs:
            ratios[leg.tier, _sign(leg, sign)] += leg.ratio
        count = min(self.deltas.pool(*pool) / ratio for pool, ratio in ratios.items())
        for pool, ratio in ratios.items() if count else ():
            self.deltas.take(*pool, count * ratio)
        return count

    def credit(self, spread: Spread, leg: Leg, count: Decimal) -> None:
        others = " / ".join(dict.fromkeys(each.commodity for each in spread.legs if each.commodity != leg.commodity))
        name, rate = f"{self._name(leg.tier)} ({others})", spread.rate if leg.rate is None else leg.rate
        if spread.flat:
            share = rate * self.commodity.exchange_rate / len(spread.legs)
            terms = {"spread_count": count, "flat_credit": share}
            self.credits.append(part_line(FLAT_CREDIT, name, count, count * share, terms))
        # The legs of tiers may add up to more than the net delta, which is all that has a price risk.
        elif used := min(count * leg.ratio, self._creditable):
            self._creditable -= used
            risk = self._price_risk()
            terms = {"delta_credited": used, "delta_price_risk": risk / self._exposure, "credit_rate": rate}
            self.credits.append(part_line(CREDIT, name, count, used * risk * rate / self._exposure, terms))

    def _price_risk(self) -> Decimal:
        """The worst loss less what comes from volatility and time, which another commodity does not hedge."""
        commodity, losses = self.commodity, self.losses
        worst = losses.index(max(losses))
        risk = max((losses[worst] + losses[commodity.parameters.pairs[worst]] - losses[0] - losses[1]) / 2, ZERO)
        if not commodity.from_file:
            risk = min(risk, max(losses[worst], ZERO))
        as_futures = commodity.interval * self._exposure
        by_method = {PriceRisk.WEIGHTED: risk, PriceRisk.CAPPED: min(risk, as_futures), PriceRisk.RANGE: as_futures}
        return by_method[commodity.parameters.price_risk]


def form_spreads(commodities: Sequence[Commodity], credits: Sequence[Spread]) -> tuple[list[Spreading], list[Message]]:
    """Form every spread in SPAN's order. The notes name the credits that were not computed."""
    held = {commodity.symbol: Spreading(commodity) for commodity in commodities}
    withheld: dict[str, str] = {}
    _form_credits([spread for spread in credits if spread.early], held, withheld)
    for each in held.values():
        each.charge_months()
    _form_credits([spread for spread in credits if not spread.early], held, withheld)
    notes = [
        Message(
            "The risk file has a credit for {name} that the desk does not compute ({feature}). "
            "It is left out with the later credits, so the figure may be higher than the clearing house's.",
            name=symbol,
            feature=feature,
        )
        for symbol, feature in withheld.items()
    ]
    return list(held.values()), notes


def _form_credits(credits: Sequence[Spread], held: dict[str, Spreading], withheld: dict[str, str]) -> None:
    for spread in credits:
        symbols = {leg.commodity for leg in spread.legs}
        if spread.uncomputed:
            # It would have used up these deltas, and a later credit on them could be the larger.
            if len(present := sorted(symbols & held.keys())) >= min(len(symbols), 2):
                withheld |= {symbol: withheld.get(symbol, spread.uncomputed) for symbol in present}
        elif symbols <= held.keys() and not symbols & withheld.keys():
            for sign in 1, -1:
                count = min(
                    _sign(leg, sign) * held[leg.commodity].exposures.net(leg.tier) / leg.ratio for leg in spread.legs
                )
                for leg in spread.legs if count > 0 else ():
                    held[leg.commodity].exposures.take(leg.tier, _sign(leg, sign), count * leg.ratio)
                    held[leg.commodity].credit(spread, leg, count)


def _sign(leg: Leg, of_side_a: int) -> int:
    return of_side_a if leg.side == "A" else -of_side_a


def uncomputed(name: str | Message, feature: str) -> IncompleteError:
    """The gap for a feature that could leave the figure too low if it were left out."""
    return IncompleteError(
        Message("For {name}, the risk file uses what the desk does not compute: {feature}.", name=name, feature=feature)
    )
