"""The expanded positional layout (.pa2, "U2"). Columns count from 1 and include both ends, as its publisher's do."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from margin.rules.scan.files.contents import (
    FUTURES,
    OPTIONS_ON_FUTURES,
    OPTIONS_ON_PHYSICALS,
    Conversion,
    RiskFile,
    Series,
    business_day,
    check_and_complete,
    contract_key,
    repeated,
)
from margin.rules.scan.files.positional_parameters import Records, credits_of, parameters_of
from margin.rules.scan.files.records import Record, period
from tabular.problems import BadFile, quoted
from tabular.wording import Message

_KINDS = {"FUT": FUTURES, "OOF": OPTIONS_ON_FUTURES, "OOP": OPTIONS_ON_PHYSICALS, "OOS": OPTIONS_ON_PHYSICALS}
#: What follows column 54 in each record of an array.
_HALVES = {
    "81": re.compile(r"((?:[0-9]{5}[+-]){9})"),
    "82": re.compile(r"((?:[0-9]{5}[+-]){7})([0-9])([0-9]{4}[+-])"),
    "83": re.compile(r"((?:[0-9]{8}[+-]){9})"),
    "84": re.compile(r"((?:[0-9]{8}[+-]){7})([0-9])([0-9]{4}[+-])"),
}
#: By the type of an array's second record: the type of its first, and where the strike's sign is.
_SECOND = {"82": ("81", slice(118, 119)), "84": ("83", slice(139, 140))}
_OF_A_COMMODITY = ("S ", "3 ", "C ", "E ", "4 ")


def read_positional(lines: Iterable[str]) -> RiskFile:
    reader = _Reader()
    for number, line in enumerate(lines, 1):
        if line[:2] in _HALVES:
            reader.add_half(number, line)
        else:
            reader.records[line[:2]].append(Record(number, line.rstrip("\r\n")))
    return reader.finish()


class _Reader:
    def __init__(self) -> None:
        self.records: Records = defaultdict(list)
        self._first_halves: dict[str, tuple[int, str]] = {}
        #: By a series' columns and whether its values have eight digits; then by right, strike and the strike's sign.
        self._arrays: dict[tuple[str, bool], dict[str, str]] = defaultdict(dict)

    def add_half(self, number: int, line: str) -> None:
        kind = line[:2]
        if not (found := _HALVES[kind].match(line, 54)):
            raise BadFile.because(Message("An array needs sixteen losses and a delta, each a number."), number)
        if kind not in _SECOND:
            if self._first_halves.setdefault(line[:54], (number, found[1]))[0] != number:
                raise repeated(line[5:15].strip(), " ".join(line[28:54].split()))
            return
        first_kind, sign = _SECOND[kind]
        if not (first := self._first_halves.pop(first_kind + line[2:54], None)):
            raise _half_missing(number)
        arrays = self._arrays[line[2:15] + line[25:28] + line[29:46], kind == "84"]
        key = f"{line[28]}{'-' if line[sign] == '-' else ''}{line[47:54]}"
        if key in arrays:
            raise repeated(line[5:15].strip(), " ".join(line[28:54].split()))
        losses = (first[1] + found[1]).replace("+", "+ ").replace("-", "- ")
        arrays[key] = f"{losses}{found[2]}.{found[3]}"

    def finish(self) -> RiskFile:
        if self._first_halves:
            raise _half_missing(min(self._first_halves.values())[0])
        header, *others = self.records["0 "]
        if others:
            raise BadFile.because(Message("The risk file holds more than one point in time."), others[0].row)
        day = business_day(header.text(9, 16))
        by_commodity: dict[str, Records] = defaultdict(lambda: defaultdict(list))
        for record in self.records["2 "]:
            by_commodity[record.text(7, 12)]["2 "].append(record)
        for kind in _OF_A_COMMODITY:
            for record in self.records[kind]:
                if record.text(3, 8) in by_commodity:
                    by_commodity[record.text(3, 8)][kind].append(record)
        is_initial = header.text(75, 75) == "I"
        return RiskFile(
            house=header.text(3, 8),
            day=day,
            intraday=header.text(17, 17) == "I",
            series=check_and_complete(self._series()),
            commodities={code: parameters_of(own, day, is_initial) for code, own in by_commodity.items()},
            credits=credits_of(self.records["6 "], by_commodity),
            conversions=tuple(
                Conversion(each.text(3, 5), each.text(7, 9), each.number(11, 20, 6)) for each in self.records["T "]
            ),
        )

    def _series(self) -> Iterator[Series]:
        links = {
            (record.text(3, 5), slot.text(1, 10), slot.text(11, 13)): (record, slot)
            for record in self.records["2 "]
            for slot in record.slots(23, 16, 6)
        }
        products = {_family(record): record for record in self.records["P "]}
        terms = {(*_family(each), *_periods(each, 19, 28)): each for each in self.records["B "]}
        seen = set()
        for (columns, is_wide), arrays in self._arrays.items():
            named = Record(None, f"  {columns}")
            family, (month, option_month) = _family(named), _periods(named, 19, 28)
            if not (kind := _KINDS.get(family[2])):
                continue
            series = Series(
                exchange=family[0],
                product=family[1],
                contract_type=kind,
                period=month if kind == FUTURES else option_month,
                month=month or option_month,
            )
            if (identity := (*family, month, option_month)) in seen:
                raise repeated(series.product, series.period)
            seen.add(identity)
            power = 0
            if link := links.get(family):
                commodity, slot = link
                series.commodity, power = commodity.text(7, 12), commodity.whole(13, 13)
                series.multiplier = Decimal(1).scaleb(power - (slot.whole(14, 14) if is_wide else 0))
                series.futures_style = commodity.text(18, 18) == "F"
            if stated := terms.get(identity):
                series.expiry, series.delta_scale = period(stated.text(92, 99)), stated.number(86, 91, 4) or Decimal(1)
                series.scan_range = stated.number(53, 57, -power) / series.delta_scale or None
            _fill(series, arrays, products.get(family))
            yield series


def _fill(series: Series, arrays: dict[str, str], product: Record | None) -> None:
    if product:
        series.unit = product.number(42, 55, 7) or None
        series.futures_style = {"FUT": True, "EQTY": False}.get(product.text(117, 121), series.futures_style)
    if series.contract_type == FUTURES:
        if len(arrays) > 1:
            raise repeated(series.product, series.period)
        series.arrays = {"": next(iter(arrays.values()))}
        return
    if not product or product.text(41, 41):
        series.uncomputed = f"P 41 = {product.text(41, 41)}" if product else "81/82 − P"
    places = product.whole(37, 39) if product else 0
    if unreadable := next((key for key in arrays if not re.fullmatch("[CP]-?[0-9]{7}", key)), None):
        name = quoted(f"{series.product} {series.period} {unreadable}")
        raise BadFile.because(Message("{name} is not an option's right and strike.", name=name))
    series.arrays = {contract_key(key[0], f"{key[1:]}E-{places}"): text for key, text in arrays.items()}


def _family(record: Record) -> tuple[str, str, str]:
    return record.text(3, 5), record.text(6, 15), record.text(16, 18)


def _periods(record: Record, *columns: int) -> Sequence[str]:
    return [period(record.text(column, column + 5), record.text(column + 6, column + 7)) for column in columns]


def _half_missing(number: int) -> BadFile:
    return BadFile.because(Message("This array lacks one of its two records."), number)
