"""A fictitious clearing house's SPAN file, for a few currency options."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.core.files.base import ContentFile

from margin.demo.options import INTEREST_RATE, OptionChains
from margin.rules.pricing.formulas import Terms, option_value
from margin.rules.scan.assumptions import Method
from margin.rules.scan.scenarios import SCENARIOS
from rates.products.models import Series

_RANGE, _VOLATILITY, _EXTREME_WEIGHT = 0.025, 0.08, 0.35


def risk_file(chains: OptionChains, options: Sequence[Series], day: date) -> "ContentFile[bytes]":
    codes = sorted({series.product.symbol for series in options})
    families = "".join(
        _tags(oopPf=_tags(pfId=code, pfCode=code) + "".join(_series(chains, options, code, day))) for code in codes
    )
    commodities = "".join(
        _tags(
            ccDef=_tags(
                cc=code, currency="CAD", pfLink=_tags(exch="X", pfId=code), dSpread=_spread("F", 25, code, code)
            )
            + _tags(somTiers=_tags(tier=_tags(tn=0, rate=_tags(r=1, val=15))))
        )
        for code in codes
    )
    credits = _tags(interSpreads=_tags(dSpread=_spread("W", 30, *codes[:2])))
    house = _tags(ec="Fictitious", exchange=_tags(exch="X") + families) + commodities + credits
    text = _tags(spanFile=_tags(pointInTime=_tags(date=f"{day:%Y%m%d}", isSetl=1, clearingOrg=house)))
    return ContentFile(text.encode(), name="fictitious.spn")


def _series(chains: OptionChains, options: Sequence[Series], code: str, day: date) -> Iterator[str]:
    for series in options:
        if series.product.symbol == code and series.strike:
            spot, years = float(chains.closes(series.product)[day]), (series.expiry - day).days / 365
            terms = Terms(series.kind == "call", float(series.strike) / 100, years, False, INTEREST_RATE, INTEREST_RATE)
            option = _tags(o=series.kind[0].upper(), k=series.strike, ra=_array(terms, spot, series.product.unit))
            yield _tags(series=_tags(pe=f"{series.expiry:%Y%m%d}", opt=option))


def _array(terms: Terms, spot: float, unit: int) -> str:
    scenarios = SCENARIOS[Method.SPAN]
    spots = [spot * (1 + _RANGE * float(each.price_move)) for each in scenarios]
    moved = option_value(terms, spots, [_VOLATILITY * (1 + each.volatility_move / 5) for each in scenarios])
    now, higher = option_value(terms, [spot, spot + 1e-6], _VOLATILITY)
    losses = (
        (now - value) * unit * (_EXTREME_WEIGHT if each.extreme else 1)
        for value, each in zip(moved, scenarios, strict=True)
    )
    return _tags(r=1) + "".join(_tags(a=f"{loss:.2f}") for loss in losses) + _tags(d=f"{(higher - now) / 1e-6:.4f}")


def _spread(method: str, rate: int, *codes: str) -> str:
    legs = (_tags(tLeg=_tags(cc=code, tn=0, rs=side, i=1)) for code, side in zip(codes, "AB", strict=True))
    return _tags(spread=1, chargeMeth=method, rate=_tags(r=1, val=rate)) + "".join(legs)


def _tags(**values: object) -> str:
    return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())
