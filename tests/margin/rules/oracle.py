"""A second, naive implementation: every formula typed again with its numbers.

It shares nothing with the engine but the instruments. Amounts are requirements, as exact fractions.
"""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction as F
from itertools import permutations

from tests.margin.rules.debt import oracle as debt

NINE_MONTHS, TWO_MONTHS = date(2006, 7, 21), date(2005, 12, 21)  # from 21 October 2005
TEN_YEARS = date(2015, 10, 21)
DEBT = ("bond", "treasury_bill")
PC = F(1, 100)


def plus(amount):
    return max(amount, F(0))


@dataclass(frozen=True)
class Leg:
    """Its code is a sign and a letter: c and p for options, and C and P for those on futures; a for the underlying or
    a basket, f for futures, w for a warrant and k for a commitment."""

    code: str
    held: object
    units: F  # of its own underlying
    r: F

    symbol = property(lambda self: self.held.underlying.symbol)
    cls = property(lambda self: str(self.held.underlying.asset_class))
    expiry = property(lambda self: getattr(self.held, "expiry", None))
    short = property(lambda self: self.code[0] == "-")
    otc = property(lambda self: getattr(self.held, "clearing", "") == "otc")
    U = property(lambda self: F(self.held.underlying.price) * self.units)
    K = property(lambda self: F(self.held.strike) * self.units)
    V = property(lambda self: F(self.held.price) * self.units)  # for futures, their value
    N = property(lambda self: self.r * self.U)
    M = property(lambda self: F(self.held.margins.speculator) * self.units / F(self.held.unit))
    ITM = property(lambda self: plus(self.K - self.U if self.code[1] == "p" else self.U - self.K))
    OTM = property(lambda self: plus(self.U - self.K if self.code[1] == "p" else self.K - self.U))
    size = property(lambda self: self.units / F(self.held.underlying.units_per_index))
    family = property(lambda self: "bonds" if self.cls in DEBT else self.held.underlying.index or self.symbol)
    spread_margin = property(lambda self: F(self.held.margins.spread) * self.units / F(self.held.unit))
    members = property(lambda self: getattr(self.held, "members", ()))

    def weighted(self, weight):
        return sum(F(weight(each)) * F(each.margin_rate) * self.U for each in self.members)

    @property
    def incremental(self):
        return self.weighted(lambda each: max(each.index_weight - each.basket_weight, 0))

    @property
    def strays(self):
        """On an index of 20 to 99 members."""
        return bool(self.members) and sum(min(each.index_weight, each.basket_weight) for each in self.members) < 90 * PC


def loss(long, short):
    return plus(short.K - long.K if long.code == "+p" else long.K - short.K)


class RuleNine:
    def __init__(self, client, exempt=False):
        self.client, self.exempt = client, exempt

    def rate(self, underlying):
        if underlying.maturity:
            return max(debt.rate(underlying), F(underlying.margin_rate or 0))
        return F(underlying.margin_rate or 0)

    def tracking_rate(self, entered, cls):
        return entered

    def TE(self, *legs):
        futures = [leg for leg in legs if leg.code[1] == "f"]
        if not futures and len({leg.symbol for leg in legs}) == 1:
            return 0
        rates = futures[0].held.tracking if futures else [t for leg in legs for t in leg.held.underlying.tracking]
        base = [leg for leg in legs if (leg.code[1] != "f" if futures else leg.cls == "index_unit")]
        return self.tracking_rate(F(rates[0].rate), legs[0].cls) * max(leg.U for leg in base)

    def alone(self, leg):
        if leg.code[1] in "ak":
            return leg.weighted(lambda each: each.basket_weight) if leg.strays else leg.N + leg.incremental
        if leg.code[1] in "fCP":
            return min(leg.M, leg.V) if leg.code in ("+C", "+P") else leg.M
        if leg.code[1] == "w":
            return min(leg.V, leg.N)
        if not leg.otc:
            return self.short(leg) if leg.short else self.long(leg)
        if leg.short:
            return max(leg.N - leg.OTM, self.client * leg.r / 4 * (leg.U if leg.code == "-c" else leg.K))
        return self.lent_half(leg)

    def lent_half(self, leg):
        return leg.V if self.client or not self.premium_counts(leg) else plus(leg.V - leg.ITM / 2)

    def premium_counts(self, leg):
        return leg.held.price >= 1

    def firm_rate(self, leg):
        if leg.cls == "bond":
            return 3 * PC if leg.held.underlying.maturity > TEN_YEARS else F(7, 4) * PC
        return {"equity": 15 * PC, "index": 5 * PC, "index_unit": 15 * PC}.get(leg.cls, leg.r)

    def long(self, leg):
        share = F(1, 2) if leg.expiry >= NINE_MONTHS else 1
        return min(leg.V, share * plus(leg.V - leg.ITM) + min(leg.N, leg.ITM))

    def short(self, leg):
        if not self.client:
            return plus(self.firm_rate(leg) * leg.U - leg.OTM)
        return max((25 * PC if leg.cls == "equity" else leg.r) * leg.U - leg.OTM, self.floor(leg))

    def floor(self, leg):
        rate = {"currency": F(3, 4) * PC, "equity": 5 * PC, "bond": PC, "treasury_bill": PC}.get(leg.cls, 2 * PC)
        return rate * (leg.U if leg.code == "-c" else leg.K)

    def with_value(self, leg):
        return self.alone(leg) + leg.V

    def spread(self, long, short):
        if (self.client or long.symbol != short.symbol) and short.expiry > long.expiry:
            return None
        lost = max(loss(long, short), self.TE(long, short))
        if self.client:
            return min(self.with_value(short), lost) + long.V - short.V
        return min(self.alone(short), lost)

    def short_straddle(self, call, put):
        if self.client:
            return max(self.with_value(call), self.with_value(put), put.K - call.K) - call.V - put.V
        return max(self.alone(call), self.alone(put), put.K - call.K)

    def long_straddle(self, call, put):
        return call.V + put.V - plus(put.K - call.K)

    def three_legs(self, long, short, put):
        return long.V + put.V - short.V + long.K - min(short.K, put.K)

    def warrant(self, warrant, call):
        share = F(1, 2) if warrant.expiry >= NINE_MONTHS else 1
        return min(call.N, loss(warrant, call)) + plus(warrant.V - warrant.ITM) / 4 + share * warrant.ITM

    def hedged_short(self, option, asset):
        return asset.N - option.ITM - (option.V if asset.cls == "currency" and not self.client else 0)

    def hedged_long_call(self, call, asset):
        return call.V + max(min(call.OTM, asset.N), self.TE(call, asset)) - call.ITM

    def hedged_long_put(self, put, asset):
        amount = min(asset.N, plus(asset.U + put.V - put.K))
        return amount - (put.ITM if asset.cls == "currency" and not self.client else 0)

    def converts(self, leg):
        return leg.cls != "currency"

    def offsets_futures(self, legs):
        return True

    def four_legs(self, legs):
        return None

    def bills_need_one_expiry(self):
        return True

    def stated_beyond_requirement(self, codes, legs):
        if self.client and codes in ("+c-c", "+p-p"):
            return legs[1].V - legs[0].V
        return legs[0].V + legs[1].V if self.client and codes == "-c-p" else 0

    def sponsored_floor(self, codes, legs):
        """It is on the stated amount."""
        if not any(getattr(leg.held, "sponsored", False) and leg.held.is_european for leg in legs):
            return 0
        return 5 * PC * legs[0].U - self.stated_beyond_requirement(codes, legs)

    def offset(self, legs):
        """The requirement of these legs together, or None if no rule lets them offset."""
        codes = "".join(leg.code for leg in legs)
        if any(leg.strays for leg in legs) or (amount := self.formula(codes, legs)) is None:
            return None
        return max(plus(amount) + sum(leg.incremental for leg in legs), self.sponsored_floor(codes, legs))

    def formula(self, codes, legs):
        options = [leg for leg in legs if leg.code[1] in "cp"]
        if not styles_agree(options):
            return None
        if "C" in codes or "P" in codes:
            return options_on_futures(codes, legs)
        if "k" in codes:
            return underwritten(codes, legs)
        if legs[0].cls in DEBT and codes in ("+a-f", "-a+f"):
            is_one = legs[0].symbol == legs[1].symbol and debt.kind(legs[0].held.underlying) == "canada"
            return 0 if is_one and not self.client else None
        if legs[0].cls in DEBT and not self.debt_offsets(codes, legs):
            return None
        if codes in ("+c-c", "+p-p"):
            return self.spread(*legs)
        if codes == "-c-p":
            amount = self.short_straddle(*legs)
            return max(amount, self.TE(*legs))
        if len({leg.symbol for leg in options}) > 1:
            return None
        if len(options) == 4:
            return self.four_legs(legs)
        if "f" in codes:
            return self.with_futures(codes, legs)
        if "a" in codes:
            return self.with_assets(codes, legs)
        return {
            "+c+p": lambda: self.long_straddle(*legs),
            "+c-c+p": lambda: self.three_legs(*legs),
            "-c+w": lambda: self.warrant(legs[1], legs[0]),
        }.get(codes, lambda: None)()

    def debt_offsets(self, codes, legs):
        if len({leg.symbol for leg in legs}) > 1 or ("f" in codes and codes != "+f-f"):
            return False
        is_calendar = codes in ("+c-c", "+p-p", "-c-p") and legs[0].expiry != legs[1].expiry
        return not (legs[0].cls == "treasury_bill" and is_calendar and self.bills_need_one_expiry())

    def by_value(self, first, second):
        """The section and the requirement for a dollar of each leg, or None."""
        codes = first.code + second.code
        if {first.cls, second.cls} - set(DEBT) or codes not in ("+a-a", "+a-f", "-a+f"):
            return None
        if codes == "+a-a":
            return debt.two_bonds(first.held.underlying, first.r, second.held.underlying, second.r)
        return debt.with_futures(first.held.underlying, first.r, second.held.underlying, second.M / second.V)

    def with_assets(self, codes, legs):
        if codes == "+a-a":
            if legs[0].cls == legs[1].cls:
                return None
            basket, units = sorted(legs, key=lambda leg: leg.cls)
            # The incremental rate falls on the units' value. `offset` adds it on the basket's.
            return self.TE(*legs) + basket.incremental * (units.U / basket.U - 1)
        first, asset = legs[0], legs[-1]
        if codes == "-c+a":
            return plus(self.hedged_short(*legs)) + self.TE(*legs)
        amount = {
            "-p-a": lambda: self.hedged_short(*legs),
            "+c-a": lambda: self.hedged_long_call(*legs),
            "+p+a": lambda: self.hedged_long_put(*legs),
            "-c+p+a": lambda: legs[1].V - first.V + asset.U - min(first.K, legs[1].K) if self.converts(asset) else None,
            "+c-p-a": lambda: first.V - legs[1].V + max(first.K, legs[1].K) - asset.U if self.converts(asset) else None,
        }.get(codes, lambda: None)()
        return amount if amount is None or codes == "+c-a" else max(amount, self.TE(first, asset))

    def with_futures(self, codes, legs):
        first, future = legs[0], legs[-1]
        if codes == "+f-f":
            return futures_spread(*legs)
        if codes in ("+a-f", "-a+f"):
            return self.TE(*legs)
        dates = [leg.expiry for leg in legs]
        if None in dates or not (len(set(dates)) == 1 or max(dates) <= TWO_MONTHS) or not self.offsets_futures(legs):
            return None
        if codes in ("-c+f", "-p-f"):
            amount = future.M - first.V
        elif codes in ("+c-f", "+p+f"):
            gap = first.K - future.V if codes == "+c-f" else future.V - first.K
            amount = first.V + min(gap, future.M) if first.OTM else first.V - first.ITM
        elif codes == "-c+p+f" and first.expiry == legs[1].expiry:
            amount = legs[1].V - first.V + future.V - min(first.K, legs[1].K)
        elif codes == "+c-p-f" and first.expiry == legs[1].expiry:
            amount = first.V - legs[1].V + max(first.K, legs[1].K) - future.V
        else:
            return None
        return max(amount, self.TE(first, future))


def futures_spread(long, short):
    return max(long.spread_margin, short.spread_margin)


def options_on_futures(codes, legs):
    if codes in ("+C-C", "+P-P", "-C-P"):
        return futures_spread(*legs)
    return legs[0].spread_margin if codes in ("-C+f", "-P-f", "+C-f", "+P+f") else None


def underwritten(codes, legs):
    if codes not in ("-c+a+k", "+p+a+k"):
        return None
    option, basket, commitment = legs
    if basket.cls != "index" or option.symbol != commitment.symbol or option.expiry >= commitment.expiry:
        return None
    return basket.N - option.V if option.short else option.V + min(basket.N, basket.U - option.K)


def styles_agree(options):
    if not any(leg.otc for leg in options):
        return True
    for one, other in permutations(options, 2):
        is_covered = one.short and not other.short and not other.held.is_european
        if one.held.is_european and one.expiry != other.expiry and not is_covered:
            return False
    long_european = any(leg.held.is_european and not leg.short for leg in options)
    return not (long_european and any(leg.short and not leg.held.is_european for leg in options))


def greater_plus_other(first, second, extra_of_first, extra_of_second):
    return min(
        amount + extra
        for amount, extra in ((first, extra_of_second), (second, extra_of_first))
        if amount == max(first, second)
    )


class RuleEleven(RuleNine):
    def tracking_rate(self, entered, cls):
        return 3 * PC if cls == "equity" else PC

    def long(self, leg):
        return self.lent_half(leg)

    def premium_counts(self, leg):
        return leg.held.price >= (F(1, 5) if leg.cls == "treasury_bill" else 1)

    def firm_rate(self, leg):
        return PC / 2 if leg.cls == "treasury_bill" else super().firm_rate(leg)

    def floor(self, leg):
        return (1 if leg.cls in DEBT else 5) * PC * leg.U

    def stated_beyond_requirement(self, codes, legs):
        if self.client and codes in ("+c-c", "+p-p"):
            return super().stated_beyond_requirement(codes, legs)
        return sum(leg.V for leg in legs if leg.code in ("-c", "-p"))

    def spread(self, long, short):
        if self.client or (long.symbol != short.symbol and short.expiry > long.expiry):
            return super().spread(long, short)
        gain = plus(long.K - short.K if long.code == "+p" else short.K - long.K)
        lost = max(loss(long, short), self.TE(long, short))
        return long.V + min(lost, self.with_value(short)) - min(gain, long.ITM / 2) - short.V

    def short_straddle(self, call, put):
        return greater_plus_other(self.with_value(call), self.with_value(put), call.ITM, put.ITM) - call.V - put.V

    def long_straddle(self, call, put):
        half = sum(leg.ITM for leg in (call, put) if self.premium_counts(leg)) * F(1, 2)
        return None if self.client else call.V + put.V - max(put.K - call.K, half)

    def three_legs(self, long, short, put):
        return None if self.client or put.K <= long.K else super().three_legs(long, short, put)

    def warrant(self, warrant, call):
        return None if self.client else super().warrant(warrant, call)

    def hedged_short(self, option, asset):
        if not self.client:
            return asset.N - option.V
        if option.code == "-c":
            return asset.U - (1 - asset.r) * min(asset.U, option.K) - option.V
        return (1 + asset.r) * max(asset.U, option.K) - asset.U - option.V

    def hedged_long_call(self, call, asset):
        return None if self.client and call.cls == asset.cls == "index" else super().hedged_long_call(call, asset)

    def hedged_long_put(self, put, asset):
        return None if self.client else put.V + min(put.OTM, asset.N)

    def converts(self, leg):
        return not self.client

    def offsets_futures(self, legs):
        return not self.client or (legs[0].cls == "equity" and len(legs) == 2)


class Ciro(RuleNine):
    def rate(self, underlying):
        return max(super().rate(underlying), 10 * PC if "index" in underlying.asset_class else 0)

    def tracking_rate(self, entered, cls):
        return max(entered, 3 * PC if cls == "equity" else 2 * PC)

    def short(self, leg):
        return max(leg.N - leg.OTM, self.floor(leg) * self.client)

    def alone(self, leg):
        return 0 if self.client and leg.cls == "currency" and leg.code[1] == "a" else super().alone(leg)

    def bills_need_one_expiry(self):
        return False

    def by_value(self, first, second):
        return None if self.client and not self.exempt and "f" in second.code else super().by_value(first, second)

    def sponsored_floor(self, codes, legs):
        return 0

    def offset(self, legs):
        codes = "".join(leg.code for leg in legs)
        if legs[0].cls == "equity" and "f" in codes and codes != "+f-f":
            return 0 if not self.client and codes in ("+a-f", "-a+f") else None
        if self.client and not self.exempt and "index" in legs[0].cls and "f" in codes and codes != "+f-f":
            return None
        if codes == "+c+p" and legs[0].cls not in DEBT and styles_agree(legs):
            return plus(self.long_straddle(*legs))
        dated = [leg for leg in legs if leg.expiry and leg.code[1] != "f"]
        late = any(a.short and not b.short and a.expiry > b.expiry for a in dated for b in dated)
        return None if self.client and late and legs[0].code[1] in "cp" else super().offset(legs)

    def spread(self, long, short):
        if long.symbol != short.symbol and short.expiry > long.expiry:
            return None
        return min(self.alone(short), max(loss(long, short), self.TE(long, short)))

    def short_straddle(self, call, put):
        return max(self.alone(call), self.alone(put), put.K - call.K)

    def hedged_short(self, option, asset):
        return asset.N - option.ITM

    def hedged_long_put(self, put, asset):
        return min(asset.N, plus(asset.U + put.V - put.K))

    def converts(self, leg):
        return True

    def four_legs(self, legs):
        if len({leg.expiry for leg in legs}) > 1:
            return None
        net = sum(-leg.V if leg.short else leg.V for leg in legs)
        if "".join(leg.code for leg in legs) == "+c-c+p-p":
            long_call, short_call, long_put, short_put = legs
            if long_call.K == short_put.K and long_put.K == short_call.K:
                spreads = max(self.spread(long_call, short_call), self.spread(long_put, short_put))
                return spreads if self.client else long_call.K - long_put.K + net
        a, b, c, d = by_strike = sorted(legs, key=lambda leg: (leg.K, leg.code[1] == "c"))
        shape, wing = "".join(leg.code for leg in by_strike), b.K - a.K
        if not wing or wing != d.K - c.K:
            return None
        if shape in ("+c-c-c+c", "+p-p-p+p"):
            return net
        butterfly = b.K == c.K
        if (butterfly and shape in ("-c+c+c-c", "-p+p+p-p")) or (shape == "+p-p-c+c" and (butterfly or self.client)):
            return wing
        return None


class American(RuleNine):
    def by_value(self, first, second):
        return None

    def long(self, leg):
        if leg.cls == "currency":
            return leg.V
        return leg.V * (F(1, 2) if not self.client else F(3, 4) if leg.expiry > NINE_MONTHS else 1)

    def short(self, leg):
        if leg.cls == "currency":
            return super().short(leg)
        rate = 20 * PC if leg.cls == "equity" else 15 * PC
        return max(rate * leg.U - leg.OTM, 10 * PC * (leg.U if leg.code == "-c" else leg.K))

    def offset(self, legs):
        codes = "".join(leg.code for leg in legs)
        if len({leg.symbol for leg in legs}) > 1 or any(leg.members for leg in legs):
            return None
        is_phlx = legs[0].cls == "currency"
        if len(legs) > 2:
            return None if is_phlx else self.four_legs(legs)
        first, second = legs
        if codes in ("+c-c", "+p-p") and not (self.client and second.expiry > first.expiry):
            return min(self.with_value(second), loss(first, second)) + first.V - second.V
        if codes == "-c-p":
            stated = greater_plus_other(self.with_value(first), self.with_value(second), first.V, second.V)
            return stated - first.V - second.V
        if codes == "-c+a":
            return second.N if is_phlx else second.N - first.V
        if codes == "-p-a" and not is_phlx:
            return second.N + first.ITM - first.V
        return futures_spread(*legs) if codes == "+f-f" else None

    def four_legs(self, legs):
        if "".join(leg.code for leg in legs) not in ("+c+c-c-c", "+p+p-p-p", "+c-c+p-p"):
            return None

        def lost_at(price):
            worth = [plus(price - leg.K if leg.code[1] == "c" else leg.K - price) for leg in legs]
            return sum(each if leg.short else -each for leg, each in zip(legs, worth, strict=True))

        prices = (0, *(leg.K for leg in legs), 2 * max(leg.K for leg in legs))
        return plus(max(map(lost_at, prices))) + sum(-leg.V if leg.short else leg.V for leg in legs)


BOOKS = {"bourse-2004": RuleEleven, "bourse-2005": RuleNine, "bourse-2006": RuleNine, "ciro": Ciro, "us": American}
