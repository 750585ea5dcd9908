"""Small SPAN files in both layouts, around published arrays."""

# McMillan, Options as a Strategic Investment, pages 668 to 670.
FUTURE = "0 0 -3330 -3330 3330 3330 -6670 -6670 6670 6670 -10000 -10000 10000 10000 -7000 7000"
CALL = "-460 610 -2640 -1730 1270 2340 -5210 -4540 2540 3430 -8060 -7640 3380 3990 -3130 1500"
# CME's gold on 2025-09-12, and NSE's NIFTY future on 2026-06-25.
GOLD = "0 0 -5333 -5333 5333 5333 -10667 -10667 10667 10667 -16000 -16000 16000 16000 -15840 15840"
NIFTY = (
    "8.72 8.72 -736.49 -736.49 753.93 753.93 -1481.7 -1481.7 1499.14 1499.14 "
    "-2226.91 -2226.91 2244.36 2244.36 -1561.89 1568.0"
)
# Only the two worst losses of this put are published: 7,597 held long, and 12,878 held short.
PUT = "-900 900 1500 3300 -3900 -2100 3900 5700 -7400 -5900 5900 7597 -11900 -10800 3500 -12878"
GOLD_MONTHS = ("202509", "202510", "202512", "202606")


def tags(**values):
    return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())


def ra(losses, delta=1, r=1):
    return tags(ra=tags(r=r) + "".join(tags(a=loss) for loss in losses.split()) + tags(d=delta))


def rate(value, r=1):
    return tags(rate=tags(r=r, val=value))


def tier(number, first, last, more=""):
    return tags(tier=tags(tn=number, sPe=first, ePe=last) + more)


def leg(cc, place, side, ratio=1):
    if isinstance(place, str):
        return tags(pLeg=tags(cc=cc, pe=place, rs=side, i=ratio))
    return tags(tLeg=tags(cc=cc, tn=place, rs=side, i=ratio))


def spread(priority, value, *legs, method="F"):
    return tags(dSpread=tags(spread=priority, chargeMeth=method) + rate(value) + "".join(legs))


def futures(number, code, unit, losses, *months):
    listed = "".join(tags(fut=tags(cId=month, pe=month) + ra(losses)) for month in months)
    return tags(futPf=tags(pfId=number, pfCode=code, cvf=unit) + listed)


def options(number, code, unit, month, *listed, of=""):
    each = "".join(tags(opt=tags(cId=1, o=right, k=strike, p=1) + array) for right, strike, array in listed)
    family = tags(pfId=number, pfCode=code, cvf=unit, valueMeth="EQTY", series=tags(pe=month, undC=of) + each)
    return tags(oofPf=family) if of else tags(oopPf=family)


def commodity(code, *families, more="", currency="CAD"):
    links = "".join(tags(pfLink=tags(exch="X", pfId=number, sc=1)) for number in families)
    return tags(ccDef=tags(cc=code, currency=currency) + links + more)


def span_file(families, commodities, day="20250912"):
    house = tags(ec="XXX", exchange=tags(exch="X") + families) + commodities
    return f'<?xml version="1.0"?>\n{tags(spanFile=tags(pointInTime=tags(date=day, isSetl=1, clearingOrg=house)))}'


GOLD_SPREADS = (
    tags(intraTiers=tier(1, "202509", "202512") + tier(2, "202601", "202612"))
    + spread(1, 1000, leg("GC", 1, "A"), leg("GC", 2, "B"))
    + spread(2, 300, leg("GC", "202509", "A"), leg("GC", "202510", "B"))
    + tags(somTiers=tags(tier=tags(tn=0) + rate(35)))
)


def xml(sp="", gold=GOLD_SPREADS, house="", currency="CAD"):
    december = tags(exch="X", pfId=3, cId="202512")
    return span_file(
        futures(1, "SP", 500, FUTURE, "20251219")
        + options(2, "SP", 500, "20251219", ("C", "410.00", ra(CALL, "0.5")))
        + futures(3, "GC", 100, GOLD, *GOLD_MONTHS)
        + options(4, "GC", 100, "202511", ("P", 3700, ra(PUT, "-0.5")), ("C", 3700, ra(CALL, "0.5")), of=december)
        + futures(5, "NIFTY", 1, NIFTY, "20260630"),
        commodity("SP", 1, 2, more=sp)
        + commodity("GC", 3, 4, more=gold, currency=currency)
        + commodity("NIFTY", 5)
        + house,
    )


def record(fields):
    """A line with each text at its column, counted from 1."""
    line = ""
    for column, text in sorted(fields.items()):
        line = line.ljust(column - 1) + text
    return line


def array_records(code, month, losses, delta=10000, option=None, wide=False):
    """`option` is a right, a month and a strike. Wide records have two decimals."""
    right, expiry, strike = option or (" ", "", 0)
    name = {3: "XXX", 6: code, 16: code, 26: "OOF" if option else "FUT", 29: right, 30: month, 39: expiry}
    name[48] = f"{strike:07}"
    values = [
        f"{abs(each) * (100 if wide else 1):0{8 if wide else 5}}{'-' if each < 0 else '+'}"
        for each in (*map(int, losses.split()),)
    ]
    ending = "".join(values[9:]) + f"{abs(delta):05}{'-' if delta < 0 else '+'}"
    first, second = ("83", "84") if wide else ("81", "82")
    return [record({1: first, **name, 55: "".join(values[:9])}), record({1: second, **name, 55: ending})]


GOLD_RECORDS = (
    record({1: "3 GC", 9: "10", 11: "01202509202512", 25: "02202601202612", 69: "100010001100"}),
    record({1: "E GC", 9: "00002", 14: "0000300", 21: "2509   010000A", 35: "2510   010000B"}),
    record({1: "C GC", 9: "10", 11: "01", 13: "02", 15: "0001000", 22: "010101A", 29: "020201B"}),
    record({1: "4 GC", 9: "01", 63: "0000035", 70: "100100100", 79: "2"}),
)


def positional(*more, gold=GOLD_RECORDS, power=0, wide=False):
    lines = [record({1: "0 XXX", 9: "20250912SF", 36: "U2"}), "Z a type that is skipped"]
    for code, unit in ("SP", 500), ("GC", 100):
        lines += [
            record({1: "P XXX", 6: code, 16: kind, 34: "002001", 42: f"{unit * 10**7:014}"}) for kind in ("FUT", "OOF")
        ]
        lines.append(record({1: "2 XXX", 7: code, 13: f"{power}CAD$PN", 23: code, 33: "FUT2", 39: code, 49: "OOF2"}))
    lines += [*gold, *more, *array_records("SP", "202512", FUTURE, wide=wide)]
    lines += array_records("SP", "202512", CALL, 5000, ("C", "202512", 4100), wide)
    lines += array_records("GC", "202512", PUT, -5000, ("P", "202511", 37000), wide)
    lines += array_records("GC", "202512", CALL, 5000, ("C", "202511", 37000), wide)
    lines += [line for month in GOLD_MONTHS for line in array_records("GC", month, GOLD, wide=wide)]
    return "\r\n".join(lines) + "\r\n"
