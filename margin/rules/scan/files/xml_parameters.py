"""The elements of the XML layout that give tiers, charges, minimums and credits."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from xml.etree.ElementTree import Element

from margin.rules.results import ZERO
from margin.rules.scan.files.elements import amount, fault, is_true, number, optional, period, text
from margin.rules.scan.parameters import (
    ANY_TWO_MONTHS,
    PAIRS,
    Leg,
    Minimum,
    Parameters,
    PriceRisk,
    SpotCharge,
    Spread,
    Tier,
)

_LEGS = ("tLeg", "pLeg", "rpLeg")


def rate_classes(house: Element) -> list[str]:
    """Return the rate classes in order of preference: a member's own first, and initial before maintenance."""

    def preference(each: Element) -> tuple[bool, bool, bool]:
        is_member = text(each, "acctType") == "M" and not is_true(each, "isCust")
        return text(each, "pbc") not in ("", "CORE"), not is_member, is_member and is_true(each, "isM")

    return [text(each, "r") for each in sorted(house.findall("pbRateDef"), key=preference)]


def rate_class(commodity: Element, preferred: Sequence[str], priced: Collection[str]) -> tuple[str, Decimal]:
    """Return the class whose arrays and rates serve, and the factor that derives the preferred class from it."""
    derived = {text(each, "r"): each for each in commodity.findall("adjRate")}
    for name in preferred:
        factor, left = Decimal(1), dict(derived)
        while name not in priced and (step := left.pop(name, None)) is not None:
            name, factor = text(step, "baseR"), factor * (optional(step, "val") or 1)
        if name in priced:
            return name, factor
    return min(priced, default=""), Decimal(1)


def parameters_of(commodity: Element, house: Element, chosen: str, factor: Decimal) -> Parameters:
    if (price_risk := text(commodity, "wfprMeth") or "NORMAL") not in list(PriceRisk):
        raise fault(commodity, "wfprMeth")
    if text(commodity, "somMeth") not in ("", "GROSS", "MAX"):
        raise fault(commodity, "somMeth")
    # Spreads between months come before those between tiers.
    spreads = sorted(_by_priority(commodity.findall("dSpread")), key=lambda each: each.find("tLeg") is not None)
    spots = commodity.findall("spotRate")
    return Parameters(
        currency=text(commodity, "currency"),
        scan_tiers=tuple(map(_tier, commodity.findall("scanTiers/tier"))),
        spreads=tuple(_charge(each, commodity, chosen) for each in spreads),
        spot_charges=tuple(
            SpotCharge(_month(each), optional(each, "sprd") or ZERO, optional(each, "outr") or ZERO)
            for each in _of_class(spots, chosen)
        ),
        minimums=tuple(
            Minimum(_tier(each), _rate(each, chosen) or ZERO) for each in commodity.findall("somTiers/tier")
        ),
        greater_side=text(commodity, "somMeth") == "MAX",
        price_risk=PriceRisk(price_risk),
        factor=factor,
        pairs=_pairs(house),
    )


def credits_of(house: Element, chosen: Mapping[str, str]) -> tuple[list[Spread], bool]:
    """Return the credits between commodities, and whether their rates were read as fractions."""
    commodities = {text(each, "cc"): each for each in house.findall("ccDef")}
    credits = [
        replace(_credit(each, commodities, chosen), early=group == "superSpreads")
        for group in ("superSpreads", "interSpreads")
        for each in _by_priority(house.findall(f"{group}/*"))
    ]
    rates = [each.rate for each in credits if not (each.flat or each.uncomputed)]
    if max(rates, default=0) <= 1:
        return credits, bool(rates)
    return [_from_per_cent(each) for each in credits], False


def _from_per_cent(credit: Spread) -> Spread:
    if credit.flat or credit.uncomputed:
        return credit
    return replace(credit, rate=credit.rate / 100, uncomputed=f"rate = {credit.rate}" if credit.rate > 100 else "")


def _by_priority(spreads: Sequence[Element]) -> list[Element]:
    """Order spreads. Some houses write one with every value empty, which is left out."""
    return sorted((each for each in spreads if "".join(each.itertext()).strip()), key=lambda it: number(it, "spread"))


def _charge(spread: Element, commodity: Element, chosen: str) -> Spread:
    legs = [_leg(each, commodity, "intraTiers") for each in spread if each.tag in _LEGS]
    known = tuple(leg for leg in legs if leg)
    if (rate := _rate(spread, chosen)) is None:
        raise fault(spread, "rate/val")
    if len(known) < max(len(legs), 2):
        return Spread(ANY_TWO_MONTHS, rate, uncomputed=_unknown_legs(spread))
    method = text(spread, "chargeMeth")
    return Spread(known, rate, uncomputed="" if method in ("", "F") else f"chargeMeth = {method}")


def _credit(spread: Element, commodities: Mapping[str, Element], chosen: Mapping[str, str]) -> Spread:
    codes = [(each.text or "").strip() for each in spread.iter("cc")]
    elements = [each for each in spread if each.tag in _LEGS] if spread.tag == "dSpread" else []
    legs = tuple(
        replace(leg, commodity=text(each, "cc"))
        for each in elements
        if (leg := _leg(each, commodities.get(text(each, "cc"), each), "interTiers"))
    )
    method, rate = text(spread, "chargeMeth"), _rate(spread, chosen.get(codes[0], "") if codes else "")
    if spread.tag != "dSpread":
        uncomputed = "scanning-based spread, sSpread" if spread.tag == "sSpread" else spread.tag
    elif len(legs) < max(len(elements), 2) or rate is None:
        uncomputed = _unknown_legs(spread)
    elif method not in ("", "F", "W"):
        uncomputed = f"chargeMeth = {method}"
    else:
        return Spread(legs, rate, flat=method == "F")
    return Spread(tuple(Leg(Tier(), "A", commodity=code) for code in codes), ZERO, uncomputed=uncomputed)


def _unknown_legs(spread: Element) -> str:
    return "rpLeg" if spread.find("rpLeg") is not None else f"dSpread {text(spread, 'spread')}"


def _leg(leg: Element, commodity: Element, tiers: str) -> Leg | None:
    """Return a leg, or None if its months are not known."""
    known = {"0": Tier()} | {text(each, "tn"): _tier(each) for each in commodity.findall(f"{tiers}/tier")}
    if not (tier := _month(leg) if leg.tag == "pLeg" else known.get(text(leg, "tn")) if leg.tag == "tLeg" else None):
        return None
    if text(leg, "rs") not in ("A", "B"):
        raise fault(leg, "rs")
    if not (ratio := amount(leg, "i")):
        raise fault(leg, "i")
    return Leg(tier, text(leg, "rs"), ratio)


def _tier(tier: Element) -> Tier:
    return Tier(period(tier, "sPe"), period(tier, "ePe"))


def _month(element: Element) -> Tier:
    month = period(element, "pe") or "00000000"
    return Tier(month, month)


def _of_class(elements: Sequence[Element], chosen: str) -> list[Element]:
    """Return the elements of a rate class, or those of the first class listed if it has none."""
    names = [text(each, "r") for each in elements]
    return [each for each in elements if text(each, "r") == (chosen if chosen in names else names[0])]


def _rate(element: Element, chosen: str) -> Decimal | None:
    return next((amount(each, "val") for each in _of_class(element.findall("rate"), chosen)), None)


def _pairs(house: Element) -> tuple[int, ...]:
    places = {str(place + 1): place for place in range(len(PAIRS))}
    stated = {text(each, "point"): text(each, "pairedPoint") for each in house.findall("pointDef[1]/scanPointDef")}
    return tuple(places.get(stated.get(point, ""), PAIRS[place]) for point, place in places.items())
