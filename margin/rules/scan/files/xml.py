"""The XML layout (.spn).

Nearly all of a file is options in one plain form. A pattern lifts those out of the stream, and leaves a mark in their
place. The XML parser reads all the rest, options in any other form included.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import IO, Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from defusedxml.ElementTree import iterparse

from margin.rules.scan.files.contents import (
    FUTURES,
    OPTIONS_ON_FUTURES,
    OPTIONS_ON_PHYSICALS,
    SCENARIO_COUNT,
    Conversion,
    RiskFile,
    Series,
    business_day,
    check_and_complete,
    contract_key,
    repeated,
)
from margin.rules.scan.files.elements import amount, fault, is_number, is_true, number, optional, period, text
from margin.rules.scan.files.xml_parameters import credits_of, parameters_of, rate_class, rate_classes
from margin.rules.scan.parameters import Parameters, Spread
from tabular.problems import BadFile, quoted
from tabular.wording import Message

_CHUNK = 1 << 20
_KINDS = {"futPf": FUTURES, "oofPf": OPTIONS_ON_FUTURES, "oopPf": OPTIONS_ON_PHYSICALS, "ooePf": OPTIONS_ON_PHYSICALS}
_NUMBER = rb"-?+[0-9]{1,15}+\.?+[0-9]{0,30}+"
_PLAIN_OPTION = re.compile(
    rb"<opt>\s*+(?:<cId>\w*+</cId>\s*+)?+<o>([CP])</o>\s*+<k>(%b)</k>\s*+" % _NUMBER
    + rb"(?:<(?:p|d|v|pq|val)>[-+.\w]*+</(?:p|d|v|pq|val)>\s*+)*+"
    + rb"<ra>\s*+<r>([0-9]++)</r>((?:\s*+<a>%b</a>){16}+\s*+<d>%b)</d>\s*+</ra>\s*+</opt>\s*+" % (_NUMBER, _NUMBER)
)
_TAGS_TO_BLANKS = bytes.maketrans(b"ad", b"  ")
_MARK = "lifted-options"


@dataclass
class _Draft:
    """A series, until its clearing house's other records have been read."""

    series: Series
    family: str
    currency: str
    underlying: tuple[str, ...] = ()
    by_class: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))


def read_xml(stream: IO[bytes]) -> RiskFile:
    start = stream.read(_CHUNK)
    reader = _Reader()
    parser: XMLPullParser[Any] = XMLPullParser(["end"])
    try:
        # This refuses a document type, and with it any entity.
        if next(iterparse(io.BytesIO(start), ["start"], forbid_dtd=True))[1].tag != "spanFile":
            raise ParseError("spanFile")
        for chunk in chain([start], iter(partial(stream.read, _CHUNK), b"")):
            parser.feed(reader.lift(chunk))
            reader.take(parser.read_events())
        parser.close()
        reader.take(parser.read_events())
    except BadFile:
        raise
    except (ParseError, ValueError, LookupError) as error:
        # The parser's position is left out: it does not count the options that were lifted.
        cause = quoted(str(error).partition(": line")[0])
        raise BadFile.because(
            Message("The risk file is not a whole SPAN file in XML: {cause}.", cause=cause)
        ) from error
    return reader.finish()


class _Reader:
    def __init__(self) -> None:
        self._lifted: dict[str, list[bytes]] = {}
        self._marks = 0
        self._drafts: list[_Draft] = []  # of the clearing house being read
        self._placed = 0  # how many of the drafts have their exchange
        self._futures: dict[tuple[str, str], str] = {}  # of the exchange being read: periods, by family and contract
        self._months: dict[tuple[str, ...], str] = {}
        self._series: list[Series] = []
        self._commodities: dict[str, Parameters] = {}
        self._credits: list[Spread] = []
        self._fractional = False
        self._conversions: list[Conversion] = []
        self._houses: list[str] = []
        self._times: list[Element] = []

    def lift(self, chunk: bytes) -> bytes:
        """Return a chunk with a mark for each run of plain options. One that the chunk cuts is left to the parser."""
        parts = _PLAIN_OPTION.split(chunk)
        kept, start = [parts[0]], 1
        for place in range(5, len(parts), 5):
            if parts[place] or place == len(parts) - 1:
                self._marks += 1
                self._lifted[str(self._marks)] = parts[start : place + 1]
                kept += [f'<{_MARK} n="{self._marks}"/>'.encode(), parts[place]]
                start = place + 1
        return b"".join(kept)

    def take(self, events: Iterator[Any]) -> None:
        for _, element in events:
            if element.tag in _KINDS:
                self._add_family(element)
                element.clear()
            elif element.tag == "exchange":
                self._add_exchange(text(element, "exch"))
                element.clear()
            elif element.tag == "clearingOrg":
                self._add_house(element)
                element.clear()
            elif element.tag == "pointInTime":
                if self._times:
                    raise BadFile.because(Message("The risk file holds more than one point in time."))
                self._times.append(element)

    def finish(self) -> RiskFile:
        series = check_and_complete(self._series)
        time = self._times[0] if self._times else Element("pointInTime")
        return RiskFile(
            house=", ".join(self._houses),
            day=business_day(text(time, "date")),
            intraday=bool(text(time, "isSetl")) and not is_true(time, "isSetl"),
            series=series,
            commodities=self._commodities,
            credits=tuple(self._credits),
            conversions=tuple(self._conversions),
            fractional_credits=self._fractional,
        )

    def _add_family(self, family: Element) -> None:
        kind, code, identifier = _KINDS[family.tag], text(family, "pfCode"), text(family, "pfId")
        unit, currency = optional(family, "cvf"), text(family, "currency")
        futures_style = text(family, "valueMeth") == "FUT"
        for element in family.findall("fut" if kind == FUTURES else "series"):
            month = period(element, "pe")
            series = Series(
                exchange="",
                product=code,
                contract_type=kind,
                period=month,
                month=month,
                expiry=text(element, "setlDate"),
                unit=optional(element, "cvf") or unit,
                delta_scale=optional(element, "sc") or Decimal(1),
                scan_range=optional(element, "scanRate/priceScan"),
                futures_style=futures_style,
            )
            draft = _Draft(series, identifier, currency)
            if kind == FUTURES:
                self._futures[identifier, text(element, "cId")] = month
                _add_arrays(draft, "", element)
                self._drafts.append(draft)
            else:
                draft.underlying = tuple(text(element, f"undC/{tag}") for tag in ("exch", "pfId", "cId"))
                self._add_options(draft, element)

    def _add_options(self, draft: _Draft, element: Element) -> None:
        series, by_unit = draft.series, {draft.series.unit: draft}
        for mark in element.findall(_MARK):
            parts = self._lifted.pop(mark.attrib["n"])
            for right, strike, rate, values in zip(parts[::5], parts[1::5], parts[2::5], parts[3::5], strict=True):
                arrays, key = draft.by_class[rate.decode()], contract_key(right.decode(), strike.decode())
                if key in arrays:
                    raise repeated(series.product, series.period, key)
                arrays[key] = values.translate(_TAGS_TO_BLANKS, b"</>").decode()
        for option in element.findall("opt"):
            if text(option, "o") not in ("C", "P"):
                raise fault(option, "o")
            if (unit := optional(option, "cvf") or series.unit) not in by_unit:
                by_unit[unit] = _Draft(replace(series, unit=unit), draft.family, draft.currency, draft.underlying)
            _add_arrays(by_unit[unit], contract_key(text(option, "o"), str(number(option, "k"))), option)
        self._drafts += by_unit.values()

    def _add_exchange(self, exchange: str) -> None:
        for draft in self._drafts[self._placed :]:
            draft.series.exchange = exchange
        self._months |= {(exchange, *contract): month for contract, month in self._futures.items()}
        self._placed, self._futures = len(self._drafts), {}

    def _add_house(self, house: Element) -> None:
        self._houses.append(text(house, "ec"))
        self._conversions += [
            Conversion(text(each, "fromCur"), text(each, "toCur"), amount(each, "factor"))
            for each in house.findall("curConv")
        ]
        links = {
            (text(link, "exch"), text(link, "pfId")): (text(commodity, "cc"), optional(link, "sc"))
            for commodity in house.findall("ccDef")
            for link in commodity.findall("pfLink")
        }
        drafts = defaultdict(list)
        for draft in self._drafts:
            series = draft.series
            series.commodity, scale = links.get((series.exchange, draft.family), ("", None))
            series.delta_scale = scale if scale and scale != 1 else series.delta_scale
            series.scan_range = series.scan_range and series.scan_range / series.delta_scale
            series.month = self._months.get(draft.underlying, series.month)
            if text(house, "isContractScale") and not is_true(house, "isContractScale") and series.unit != 1:
                series.uncomputed = "isContractScale = 0"
            drafts[series.commodity].append(draft)
        classes, chosen = rate_classes(house), {}
        for commodity in house.findall("ccDef"):
            if (code := text(commodity, "cc")) in self._commodities:
                raise repeated(code, "")
            priced = {name for draft in drafts[code] for name in draft.by_class}
            chosen[code], factor = rate_class(commodity, classes, priced)
            self._commodities[code] = parameters = parameters_of(commodity, house, chosen[code], factor)
            for draft in drafts[code]:
                if draft.currency not in ("", parameters.currency):
                    draft.series.uncomputed = f"currency = {draft.currency}, ccDef/currency = {parameters.currency}"
        self._add_series(chosen)
        credits, fractional = credits_of(house, chosen)
        self._credits += credits
        self._fractional |= fractional
        self._drafts, self._placed, self._months = [], 0, {}

    def _add_series(self, chosen: dict[str, str]) -> None:
        keys: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for draft in self._drafts:
            series = draft.series
            series.arrays = draft.by_class[chosen.get(series.commodity) or min(draft.by_class, default="")]
            seen = keys[series.exchange, series.product, series.contract_type, series.period, series.month]
            if twice := seen.intersection(series.arrays) if seen else ():
                raise repeated(series.product, series.period, min(twice))
            seen.update(series.arrays)
            self._series.append(series)


def _add_arrays(draft: _Draft, key: str, contract: Element) -> None:
    series = draft.series
    for array in contract.findall("ra"):
        words = [*((loss.text or "").strip() for loss in array.findall("a")), text(array, "d")]
        if len(words) != SCENARIO_COUNT + 1 or not all(map(is_number, words)):
            cause = Message("An array needs sixteen losses and a delta, each a number.")
            name = quoted(f"{series.product} {series.period} {key}".strip())
            raise BadFile.because(Message("{name}: {cause}", name=name, cause=cause))
        if key in (arrays := draft.by_class[text(array, "r")]):
            raise repeated(series.product, series.period, key)
        arrays[key] = " ".join(words)
