"""Finds the series or the underlying that a row names. A series that is new to the desk is listed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

from simple_history.utils import bulk_create_with_history

from rates.models import AssetClass, Underlying
from rates.products import plausibility
from rates.products.futures import futures_months, usual_month
from rates.products.models import Product, Series
from tabular.columns import Column
from tabular.kinds.load import Load
from tabular.kinds.references import Register, unknown
from tabular.problems import BadValue
from tabular.reader import Row
from tabular.symbols import OptionSymbol
from tabular.wording import Message


class Instruments:
    """Takes rows read with the `INSTRUMENT` columns. Without `write`, a new series gets a key below zero."""

    def __init__(self, load: Load, *, write: bool = True) -> None:
        self._load, self._write = load, write
        self._underlyings = Register(Underlying.objects.all(), "symbol")
        products = Product.objects.select_related("underlying")
        self._products = Register(products, "symbol")
        self._listed_on = defaultdict(list)
        for product in products:
            self._listed_on[product.underlying_id].append(product)
        self._series: dict[int, dict[tuple[object, ...], Series]] = {}
        self.listed: set[int] = set()
        self._months = cache(lambda product_id: futures_months([product_id]))
        self._spot = lru_cache(maxsize=4096)(plausibility.nearest_close)

    def settle_kind(self, values: dict[str, Any]) -> str:
        """Complete the row from its symbol, and tell what it holds."""
        symbol = values["symbol"]
        has = self._load.has_column
        if not symbol and has("symbol") and values["kind"] != "cash" and not (has("underlying") or has("product")):
            _required(values, "symbol")
        if values["kind"] in ("future_call", "future_put"):
            values["kind"], values["on_futures"] = values["kind"].removeprefix("future_"), True
        if isinstance(symbol, OptionSymbol):
            symbol.fill(values)
        elif values["kind"] is None and self._holds_the_underlying(values):
            values["kind"] = "forward" if values.get("contract_rate") else "asset"
        return str(_required(values, "kind"))

    def _holds_the_underlying(self, values: dict[str, Any]) -> bool:
        """A bare ticker does; and so does a row without a symbol, in a file whose contracts all go by theirs."""
        if values["strike"] or values["product"]:
            return False
        if values["symbol"]:
            return not values["expiry"]
        return self._load.has_column("symbol") and not self._load.has_column("kind")

    def underlying(self, values: dict[str, Any]) -> Underlying:
        for key in ("strike", "product", "future_expiry"):
            if values[key] is not None:
                raise BadValue(Message("Only a contract has this. Leave it empty, or correct the kind."), key)
        if not values["symbol"]:
            _required(values, "underlying")
        first, *others = (self._underlyings.find(values[key], key) for key in ("underlying", "symbol") if values[key])
        if others and others[0] != first:
            raise _contradiction(first.symbol, "symbol")
        found: Underlying = first
        return found

    def related(self, name: str | None, key: str, asset_class: str) -> Underlying | None:
        """A forward's other currency or a basket's index. Canadian dollars go without saying."""
        if name is None or (name.upper(), asset_class) == ("CAD", AssetClass.CURRENCY):
            return None
        found: Underlying = self._underlyings.find(name, key)
        if found.asset_class != asset_class:
            raise BadValue(Message("{name} is not of the class {wanted}.", name=name, wanted=str(asset_class)), key)
        return found

    def series(self, values: dict[str, Any], day: date | None = None) -> Series:
        """`day` is one on which the series must still trade."""
        kind = self.settle_kind(values)
        if kind not in Series.Kind.values:
            raise BadValue(Message("Options, futures or warrants are expected here."), "kind")
        product, expiry = self._product(values), _required(values, "expiry")
        if day and expiry < day:
            cause = Message("The series expired on {expiry}, before {date}.", expiry=expiry, date=day)
            raise BadValue(cause, _column(values, "expiry"))
        series = self._find(product, kind, expiry, None if kind == "future" else _required(values, "strike"))
        if kind == "future" and values["strike"]:
            raise BadValue(Message("Futures have no strike."), "strike")
        spot = self._spot(product.underlying_id, day or expiry) or values.get("underlying_price")
        if fault := plausibility.strike_fault(series, spot):
            raise BadValue(Message("{text}", text=str(fault)), _column(values, "strike"))
        if values["future_expiry"]:
            self._tie_to_futures(series, values["future_expiry"])
        return self._listed(series)

    def _find(self, product: Product, kind: str, expiry: date, strike: Decimal | None) -> Series:
        if product.pk not in self._series:
            self._series[product.pk] = {_terms(each): each for each in product.series.all()}
        known = self._series[product.pk].get((kind, expiry, strike))
        return known or Series(product=product, kind=kind, expiry=expiry, strike=strike)

    def _tie_to_futures(self, series: Series, expiry: date) -> None:
        futures = series.product.futures
        if futures is None or expiry < series.expiry:
            raise BadValue(Message("Only an option on futures has this, and they outlast it."), "future_expiry")
        usual = usual_month(series, self._months(futures.pk))
        if series.pk is not None:
            later = futures.series.filter(expiry__gte=series.expiry).order_by("expiry")
            if (future := series.future or (usual and usual.series) or later.first()) and future.expiry != expiry:
                raise _contradiction(str(future), "future_expiry")
            return
        # The tie holds for every firm, so one firm cannot overrule the desk's months.
        is_a_firms = self._load.user and self._load.user.participant_id
        if is_a_firms and usual and not usual.is_provisional and usual.series.expiry != expiry:
            cause = Message("This option is on {future}, unless a clerk lists it otherwise.", future=str(usual.series))
            raise BadValue(cause, "future_expiry")
        series.future = self._listed(self._find(futures, "future", expiry, None))

    def _product(self, values: dict[str, Any]) -> Product:
        """The one product that fits all that the row says."""
        symbol = values["symbol"]
        names = {
            "symbol": getattr(symbol, "root", symbol),
            "product": values["product"],
            "underlying": values["underlying"],
        }
        fitting: list[Product] | None = None
        for key, name in names.items():
            if name:
                named = self._products_named(name, key)
                if fitting and not set(fitting) & set(named):
                    raise _contradiction(fitting[0].symbol, key)
                fitting = [product for product in named if fitting is None or product in fitting]
        if fitting is None:
            raise BadValue(Message("Give the symbol, the product or the underlying."), "underlying")
        fitting = [product for product in fitting if values["kind"] in Series.KINDS_OF[product.kind]]
        # A plain call or put is on the underlying itself, unless only options on futures fit.
        wanted = [product for product in fitting if bool(product.futures_id) == ("on_futures" in values)]
        if not (fitting := wanted or ([] if "on_futures" in values else fitting)):
            raise BadValue(Message("No product that the row names has series of this kind."), "kind")
        sized = [product for product in fitting if values["unit"] in (None, product.unit)]
        if not sized:
            cause = Message("A contract of {product} is {unit} units.", product=fitting[0].symbol, unit=fitting[0].unit)
            raise BadValue(cause, "unit")
        if len(sized) > 1:
            symbols = ", ".join(product.symbol for product in sized)
            raise BadValue(Message("Several products fit: {products}. Name one.", products=symbols), "product")
        return sized[0]

    def _products_named(self, name: str, key: str) -> list[Product]:
        """A ticker may name both a product and its underlying: the column tells which is meant first."""
        product, underlying = self._products.get(name), self._underlyings.get(name)
        if product and not (underlying and key == "underlying"):
            return [product]
        if underlying is None:
            raise unknown(name, key)
        if not self._listed_on[underlying.pk]:
            raise BadValue(Message("No product is listed on {underlying}.", underlying=underlying.symbol), key)
        return self._listed_on[underlying.pk]

    def _listed(self, series: Series) -> Series:
        if series.pk is not None:
            return series
        load = self._load
        self._series[series.product_id][_terms(series)] = series
        if self._write:
            bulk_create_with_history([series], Series, default_user=load.user, default_change_reason=load.reason)
        else:
            series.pk = -1 - len(self.listed)
        self.listed.add(series.pk)
        if series.kind == "future":
            self._months.cache_clear()
        load.count(Series, "added")
        load.describe(Message("The series {series} is new.", series=str(series)))
        return series


def resolved(load: Load, columns: Sequence[Column], resolve: Callable[[dict[str, Any]], object]) -> Iterator[Row]:
    """The file's rows, each completed by `resolve`, which may refuse it, or return False to leave it out."""
    for row in load.rows(columns):
        try:
            if resolve(row.values) is not False:
                yield row
        except BadValue as error:
            load.refuse(row.number, error.column, error.cause)


def _terms(series: Series) -> tuple[object, ...]:
    return series.kind, series.expiry, series.strike


def _required(values: dict[str, Any], key: str) -> Any:
    if values[key] is None:
        raise BadValue(Message("A value is required."), key)
    return values[key]


def _column(values: dict[str, Any], key: str) -> str:
    return "symbol" if isinstance(values["symbol"], OptionSymbol) else key


def _contradiction(name: str, key: str) -> BadValue:
    return BadValue(Message("This does not agree with {name}.", name=name), key)
