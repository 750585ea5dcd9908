"""Finding an account's contracts in a clearing house's file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from margin.rules.account import Position
from margin.rules.gaps import expired, name_of, no_price
from margin.rules.instruments import AssetClass, Future, FutureOption, Instrument, Option
from margin.rules.normal_rates import exchange_rate
from margin.rules.results import ZERO, IncompleteError
from margin.rules.scan.arrays import Listed
from margin.rules.scan.commodity import Book, Commodity, Held, RiskArray
from margin.rules.scan.files.contents import (
    FUTURES,
    OPTIONS_ON_FUTURES,
    OPTIONS_ON_PHYSICALS,
    RiskFile,
    Series,
    contract_key,
)
from margin.rules.scan.parameters import PriceRisk
from margin.rules.scan.spreads import uncomputed
from margin.rules.storage import number_text
from tabular.wording import N_, Message

_KINDS = {Future: FUTURES, FutureOption: OPTIONS_ON_FUTURES, Option: OPTIONS_ON_PHYSICALS}
_ONE = Decimal(1)
_OTHER_DAY = N_("The risk file's only contract of that month, {period}, is taken for {name}.")
_CONVERTED = N_("The risk file's amounts in {currency} are converted at {rate}.")
_NO_RANGE = N_("The risk file gives no price scan range for {name}, which therefore earns no credit.")
_FRACTIONS = N_("No credit rate in the risk file is above 1, so each is read as a fraction: 0.5 is 50 %.")
_BY_TIER = N_(
    "The risk file gives {name} tiers under method {method}. Each is scanned apart, "
    "so the figure may be higher than the clearing house's."
)
_FLAT = N_("A flat credit is shared equally among the legs of its spread.")


def product_key(symbol: str, kind: str, unit: Decimal | int) -> str:
    """Return the terms by which the engine knows a product: it has no product's symbol."""
    return f"{symbol} {kind} {number_text(Decimal(unit))}"


class FileArrays:
    """A file's arrays, found by product, kind, month and strike.

    `codes` gives the product codes for a `product_key`. The underlying's symbol is always tried too.
    """

    def __init__(self, file: RiskFile, codes: Mapping[str, Sequence[str]] | None = None) -> None:
        self.file, self.codes = file, codes or {}
        self._products: dict[str, list[Series]] = defaultdict(list)
        for series in file.series:
            self._products[series.product.upper()].append(series)

    @staticmethod
    def codes_for(instruments: Iterable[Instrument], codes: Mapping[str, Sequence[str]]) -> list[str]:
        """Return the codes that instruments may have in a file: their products', and their underlyings' symbols."""
        found = (
            code.upper()
            for held in instruments
            if isinstance(held, Listed)
            for code in (*codes.get(_product_key(held), ()), held.underlying.symbol)
        )
        return list(dict.fromkeys(found))

    def book(self, positions: Sequence[Position], day: date) -> Book:
        """Return an account's book. Use it under the exact decimal context."""
        matched: dict[str, list[tuple[Held, Series, Decimal]]] = defaultdict(list)
        gaps: list[Message] = []
        notes: list[Message] = []
        for position in positions:
            try:
                series, array, rate = self._array(position.instrument, day, notes)
                matched[series.commodity].append(((position, array), series, rate))
            except IncompleteError as error:
                gaps.append(error.cause)
        commodities = []
        for code in sorted(matched):
            held, listed, rates = zip(*matched[code], strict=True)
            parameters, rate = self.file.commodities[code], max(rates)
            scan_range = min((each.scan_range for each in listed if each.scan_range), default=ZERO)
            commodities.append(Commodity(code, scan_range * rate, list(held), parameters, rate, from_file=True))
            if parameters.tier_method and len({each.month for each in listed}) > 1:
                notes.append(Message(_BY_TIER, name=code, method=parameters.tier_method))
            if rate != 1:
                notes.append(Message(_CONVERTED, currency=parameters.currency, rate=Decimal(number_text(rate))))
            if not scan_range and parameters.price_risk is not PriceRisk.WEIGHTED and len(matched) > 1:
                notes.append(Message(_NO_RANGE, name=code))
        for credit in self.file.credits if len(matched) > 1 else ():
            if not credit.uncomputed and all(leg.commodity in matched for leg in credit.legs):
                notes += [Message(_FLAT)] if credit.flat else [Message(_FRACTIONS)] * self.file.fractional_credits
        return Book(commodities, tuple(dict.fromkeys(gaps)), tuple(dict.fromkeys(notes)))

    def part_for(self, instruments: Iterable[Instrument]) -> "FileArrays":
        """Return the least part of the file that gives these instruments the same figures, or the same gaps."""
        kept: dict[int, Series] = {}
        codes = {}
        for held in instruments:
            if isinstance(held, Listed):
                if (key := _product_key(held)) in self.codes:
                    codes[key] = self.codes[key]
                for series in self._of_the_month(held):
                    arrays = kept.setdefault(id(series), replace(series, arrays={})).arrays
                    arrays |= {key: " ".join(series.arrays[key].split()) for key in _keys(held) if key in series.arrays}
        used = {series.commodity for series in kept.values()}
        part = replace(
            self.file,
            series=tuple(kept.values()),
            commodities={code: self.file.commodities[code] for code in sorted(used & self.file.commodities.keys())},
            credits=tuple(
                credit
                for credit in self.file.credits
                if len(used & (joined := {leg.commodity for leg in credit.legs})) >= min(len(joined), 2)
            ),
        )
        return FileArrays(part, codes)

    def _array(self, held: Instrument, day: date, notes: list[Message]) -> tuple[Series, RiskArray, Decimal]:
        assert isinstance(held, Listed)
        if held.expiry < day:
            raise expired(held)
        series, key = self._find(held, notes)
        if series.commodity not in self.file.commodities:
            cause = Message("The risk file puts {name} in no combined commodity.", name=name_of(held))
            raise IncompleteError(cause)
        count, rate = _contracts(held, series), self._rate(held, self.file.commodities[series.commodity].currency)
        losses, delta = series.array(key)
        value = None
        if not (isinstance(held, Future) or series.futures_style):
            if held.price is None:
                raise no_price(name_of(held))
            value = held.price * held.unit * exchange_rate(held.underlying)
        scaled = tuple(loss * count * rate for loss in losses)
        return series, RiskArray(scaled, count, delta * count, value, series.month, delta * count), rate

    def _of_the_month(self, held: Listed) -> list[Series]:
        """Return the series that the contract may be in."""
        expiry, is_future = f"{held.expiry:%Y%m%d}", isinstance(held, Future)
        return [
            series
            for code in self.codes_for([held], self.codes)
            for series in self._products.get(code, ())
            if (series.contract_type == FUTURES) == is_future
            and (series.expiry == expiry or series.period[:6] == expiry[:6])
        ]

    def _find(self, held: Listed, notes: list[Message]) -> tuple[Series, str]:
        expiry, found = f"{held.expiry:%Y%m%d}", self._of_the_month(held)
        found = [each for each in found if each.contract_type == _KINDS[type(held)]] or found
        exact = [each for each in found if each.expiry == expiry] or [each for each in found if each.period == expiry]
        # A contract that is dated another day serves only if the month has no other.
        undated = [each for each in found if not (each.expiry or each.period[6:].isdigit())]
        found = exact or undated or (found if len({each.period for each in found}) == 1 else [])
        if isinstance(held, FutureOption):
            found = [each for each in found if each.month[:6] == f"{held.future.expiry:%Y%m}"] or found
        if unusable := next((each for each in found if each.uncomputed), None):
            raise uncomputed(name_of(held), unusable.uncomputed)
        is_alone = len({each.period for each in found}) == 1
        matches = [(each, key) for each in found for key in _keys(held) if key in each.arrays]
        matches = [(each, key) for each, key in matches if each.unit == held.unit] or matches
        if not matches:
            raise IncompleteError(Message("The risk file has no array for {name}.", name=name_of(held)))
        if len(matches) > 1 or not (exact or is_alone):
            cause = Message("The risk file has several contracts that could be {name}.", name=name_of(held))
            raise IncompleteError(cause)
        if not (exact or undated):
            series = matches[0][0]
            notes.append(Message(_OTHER_DAY, period=series.expiry or series.period, name=name_of(held)))
        return matches[0]

    def _rate(self, held: Listed, currency: str) -> Decimal:
        """Return the Canadian dollars for one unit of the arrays' currency: at the account's rate, else the file's."""
        known = {"CAD": _ONE}
        if held.underlying.currency:
            known = {held.underlying.currency.symbol: exchange_rate(held.underlying)} | known
        if currency in known:
            return known[currency]
        for target, rate in known.items():
            for each in self.file.conversions:
                if (each.source, each.target) == (currency, target) and each.rate:
                    return each.rate * rate
        template = N_("The risk file gives {name} in {currency}, for which there is no exchange rate.")
        raise IncompleteError(Message(template, name=name_of(held), currency=currency))


def _product_key(held: Listed) -> str:
    return product_key(held.underlying.symbol, _KINDS[type(held)], held.unit)


def _quotations(held: Listed) -> tuple[int, ...]:
    """Return what a file may multiply the engine's prices by: a currency may be quoted in cents."""
    return (1, 100) if held.underlying.asset_class is AssetClass.CURRENCY else (1,)


def _keys(held: Listed) -> list[str]:
    if isinstance(held, Future):
        return [""]
    return [contract_key("C" if held.is_call else "P", str(held.strike * times)) for times in _quotations(held)]


def _contracts(held: Listed, series: Series) -> Decimal:
    """Return how many of the file's contracts make one of the account's. Some files give arrays for one unit."""
    if series.unit is None or any(series.unit * times == held.unit for times in _quotations(held)):
        return _ONE
    if series.unit == 1:
        return held.unit
    template = N_("The unit of {name} is {unit}, but the risk file's is {listed}.")
    listed = Decimal(number_text(series.unit))
    raise IncompleteError(Message(template, name=name_of(held), unit=held.unit, listed=listed))
