"""The records of the positional layout that give tiers, charges, minimums and credits."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import TypeAlias

from margin.rules.scan.files.records import Record, period
from margin.rules.scan.parameters import ANY_TWO_MONTHS, Leg, Minimum, Parameters, PriceRisk, SpotCharge, Spread, Tier

Records: TypeAlias = dict[str, list[Record]]  # by type

_ONE = Decimal(1)
_PRICE_RISK = {"": PriceRisk.WEIGHTED, "1": PriceRisk.WEIGHTED, "2": PriceRisk.CAPPED, "3": PriceRisk.RANGE}
#: Any other method of a type S record is taken to scan by tier, which can only raise the scan.
_NO_TIERS = ("", "01")


def parameters_of(records: Records, day: date, is_initial: bool) -> Parameters:
    """Read one combined commodity's records."""
    blank = [Record(None, "")]
    power = records["2 "][0].whole(13, 13)
    tiering, months, spot = ((records[kind] or blank)[0] for kind in ("S ", "3 ", "4 "))
    if (price_risk := _PRICE_RISK.get(tiering.text(83, 83))) is None:
        raise tiering.fault(83, 83)
    if spot.text(9, 10) not in ("", "01", "10"):
        raise spot.fault(9, 10)
    scanned = [record for record in records["S "] if record.text(9, 10) not in _NO_TIERS]
    by_tier = [
        Minimum(_tier(slot), rate)
        for record in records["S "]
        for place, slot in enumerate(record.slots(13, 14, 5))
        if (rate := record.number(104 + 7 * place, 110 + 7 * place, -power))
    ]
    return Parameters(
        currency=records["2 "][0].text(14, 16),
        scan_tiers=tuple(_tiers(scanned, 13, 5).values()) or (_every_month(day) if scanned else ()),
        tier_method=scanned[0].text(9, 10) if scanned else "",
        spreads=(*_month_spreads(records["E "], day, power), *_tier_spreads(records, power)),
        spot_charges=tuple(
            SpotCharge(Tier(slot.text(3, 8), slot.text(3, 8)), slot.number(9, 15, -power), slot.number(16, 22, -power))
            for record in records["4 "]
            if record.text(9, 10) == "10"
            for slot in record.slots(13, 22, 2)
        ),
        minimums=(*by_tier, Minimum(Tier(), spot.number(63, 69, -power))),
        greater_side=spot.text(79, 79) == "1",
        price_risk=price_risk,
        factor=(spot.number(70, 72, 2) or _ONE) * (_ONE if is_initial else months.number(69, 72, 3) or _ONE),
    )


def credits_of(records: Sequence[Record], commodities: Mapping[str, Records]) -> tuple[Spread, ...]:
    return tuple(_credit(each, commodities) for each in _continued(records, lambda it: (it.whole(6, 9), it.text(3, 5))))


def _credit(records: Sequence[Record], commodities: Mapping[str, Records]) -> Spread:
    first, legs = records[0], []
    method, flat = first.text(89, 90), first.text(101, 101) == "F"
    places = 4 if flat else 6
    uncomputed = {"": "", "01": "", "04": "scanning-based spread, 6 89-90 = 04"}.get(method, f"6 89-90 = {method}")
    for record in records:
        for place, slot in enumerate(record.slots(17, 18, 4)):
            code, number = slot.text(5, 10), record.whole(102 + 2 * place, 103 + 2 * place)
            if uncomputed:
                legs.append(Leg(Tier(), "A", commodity=code))
                continue
            tiering = commodities[code]["S "] if code in commodities else []
            tiers = _tiers((each for each in tiering if each.text(9, 10) not in _NO_TIERS), 13, 5)
            if number and number not in tiers and (tiers or number > 1):
                uncomputed = f"6 102-109 = {number}"
            own = record.number(123 + 7 * place, 129 + 7 * place, places) if record.text(122, 122) == "Y" else None
            legs.append(Leg(tiers.get(number, Tier()), _side(slot, 18), _ratio(slot, 11, 17, 4), code, own))
    rate = first.number(10, 16, places)
    if len(legs) < 2 and not uncomputed:
        raise first.fault(17, 88)
    if not flat and max(rate, *(leg.rate or 0 for leg in legs), 0) > 1 and not uncomputed:
        raise first.fault(10, 16)
    return Spread(tuple(legs), rate, flat, first.text(110, 110) == "S", uncomputed)


def _month_spreads(records: Sequence[Record], day: date, power: int) -> Iterator[Spread]:
    for same in _continued(records, lambda record: (record.whole(9, 13), "")):
        legs = []
        for slot in (slot for record in same for slot in record.slots(21, 14, 4)):
            year = day.year - 20 + (slot.whole(1, 2) - day.year + 20) % 100
            month = period(f"{year}{slot.text(3, 4)}", slot.text(5, 7))
            legs.append(Leg(Tier(month, month), _side(slot, 14), _ratio(slot, 8, 13, 4)))
        if len(legs) < 2:
            raise same[0].fault(21, 76)
        yield Spread(tuple(legs), same[0].number(14, 20, -power))


def _tier_spreads(records: Records, power: int) -> Iterator[Spread]:
    method = records["3 "][0].text(9, 10) if records["3 "] else ""
    if method not in ("", "01", "10"):
        yield Spread(ANY_TWO_MONTHS, _ONE, uncomputed=f"3 9-10 = {method}")
    tiers = _tiers(records["3 "], 11, 4)
    for same in _continued(records["C "] if method != "01" else (), lambda record: (record.whole(11, 12), "")):
        slots = [slot for record in same for slot in record.slots(22, 7, record.whole(13, 14))]
        if len(slots) < max(same[0].whole(13, 14), 2):
            raise same[0].fault(13, 14)
        if unknown := [slot for slot in slots if slot.whole(3, 4) not in tiers]:
            raise unknown[0].fault(3, 4)
        legs = tuple(Leg(tiers[slot.whole(3, 4)], _side(slot, 7), _ratio(slot, 5, 6)) for slot in slots)
        yield Spread(legs, same[0].number(15, 21, -power))


def _continued(records: Iterable[Record], priority: Callable[[Record], tuple[int, str]]) -> list[list[Record]]:
    """Group the records that continue one spread, in order of priority."""
    spreads = defaultdict(list)
    for record in records:
        spreads[priority(record)].append(record)
    return [spreads[key] for key in sorted(spreads)]


def _tiers(records: Iterable[Record], first: int, count: int) -> dict[int, Tier]:
    return {slot.whole(1, 2): _tier(slot) for record in records for slot in record.slots(first, 14, count)}


def _tier(slot: Record) -> Tier:
    return Tier(period(f"{slot.whole(3, 8):06}"), period(f"{slot.whole(9, 14):06}"))


def _every_month(day: date) -> tuple[Tier, ...]:
    months = (f"{year}{month:02}" for year in range(day.year, day.year + 30) for month in range(1, 13))
    return tuple(Tier(month, month) for month in months)


def _side(slot: Record, column: int) -> str:
    if (side := slot.text(column, column)) not in ("A", "B"):
        raise slot.fault(column, column)
    return side


def _ratio(slot: Record, first: int, last: int, places: int = 0) -> Decimal:
    if not (ratio := slot.number(first, last, places)):
        raise slot.fault(first, last)
    return ratio
