"""Finds the underlying, the product and the series that a row describes, and lists those that are new."""

import datetime
import hashlib
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Model
from simple_history.utils import bulk_create_with_history

from accounts.positions.models import Position
from margin.books.desk_knowledge import KnownRecords
from margin.books.terms import PRODUCT_KINDS, described_terms, recorded_terms
from margin.portfolio.description import Description
from margin.portfolio.knowledge import Security
from margin.portfolio.words import HOME_CURRENCY, Kind
from margin.rules.instruments import DEFAULT_UNITS, AssetClass, Clearing, Exchange
from rates.models import Underlying
from rates.products.futures import Month, usual_month
from rates.products.models import ClearingHouse, Product, Series, Settlement
from tabular.kinds.load import Load
from tabular.kinds.references import unknown
from tabular.problems import BadValue
from tabular.symbols import ticker_key
from tabular.wording import Message

M = TypeVar("M", bound=Model)

_LONGEST_SYMBOL = 24
_MARKS: dict[str, str] = {Product.Kind.FUTURE: "F", Product.Kind.FUTURE_OPTION: "FO", Product.Kind.WARRANT: "W"}
_OPTION_TERMS = ("clearing", "style", "sponsored", "cash_settled")


class Records:
    """What is new belongs to the register's firm, unless `for_the_desk` lets staff list a series for every firm.

    Only with `lists_anything` may an underlying or a product be new. Without `write`, a new row gets a key below zero.
    """

    def __init__(
        self, load: Load, register: KnownRecords, *, write: bool, for_the_desk: bool, lists_anything: bool = False
    ) -> None:
        self._load, self._register, self._firm = load, register, register.participant_id
        self._write, self._for_the_desk, self._lists_anything = write, for_the_desk, lists_anything
        self._underlyings: dict[Security, Underlying] = {}
        self._products = list(register.products)
        self._symbols = {product.symbol for product in self._products}
        self._series: dict[int, dict[tuple[object, ...], Series]] = {}
        self._provisional_keys = count(-1, -1)
        self.listed: set[int] = set()

    def underlying(self, security: Security, column: str = "underlying") -> Underlying:
        if security not in self._underlyings:
            row = self._register.underlying(security)
            self._underlyings[security] = row or self._new_underlying(security, column)
        return self._underlyings[security]

    def currency(self, code: str | None, column: str = "currency") -> Underlying | None:
        """Return the currency of this code, or None for Canadian dollars."""
        if code in (None, HOME_CURRENCY):
            return None
        return self.underlying(Security(str(code), AssetClass.CURRENCY, HOME_CURRENCY), column)

    def _new_underlying(self, security: Security, column: str) -> Underlying:
        name, namesakes = security.symbol, self._register.underlyings.get(ticker_key(security.symbol))
        if not self._lists_anything:
            if not namesakes:
                raise unknown(name, column)
            if namesakes[0].asset_class != security.asset_class:
                wanted = str(security.asset_class)
                raise BadValue(Message("{name} is not of the class {wanted}.", name=name, wanted=wanted), column)
            raise BadValue(Message("This does not agree with {name}.", name=name), "currency")
        if namesakes and namesakes[0].asset_class == security.asset_class:
            cause = Message(
                "{name} is on record in another currency. In {currency} it is another listing, with its own price.",
                name=name,
                currency=str(security.currency),
            )
            self._load.caution(cause)
        symbol = name
        if len(name) > _LONGEST_SYMBOL:
            symbol = f"{name[: _LONGEST_SYMBOL - 6]}~{hashlib.sha256(name.encode()).hexdigest()[:5].upper()}"
        row = Underlying(symbol=symbol, asset_class=str(security.asset_class), name_en=name, owner_id=self._firm)
        row.currency = self.currency(security.currency)
        return self._added(row, Message("The security {name} is new, and is the firm's own.", name=name))

    def series(self, description: Description) -> Series:
        """Return the series that a row describes, adding it if it is new. Raises `BadValue`."""
        assert description.expiry
        product = self._product(description, PRODUCT_KINDS[description.kind])
        strike = None if description.strike is None else (description.strike / product.quote_scale).normalize()
        series = self._find(product, description.kind.removeprefix("future_"), description.expiry, strike)
        if series.pk is None:
            _validate(series, "strike", description.column_of("strike"))
        if month := description.values["future_expiry"]:
            self._tie_to_futures(series, month)
        return self._listed(series)

    def _product(self, description: Description, kind: str) -> Product:
        terms, known = described_terms(description, kind), description.product and description.product.record
        if known and known.kind == kind and recorded_terms(known) == terms:
            product: Product = known
            return product
        underlying = self.underlying(description.security, description.column_of("underlying"))
        if not self._lists_anything:
            if description.root:
                raise unknown(description.root, description.column_of("product"))
            cause = Message(
                "No product is listed on {underlying}. A clerk can send the products table, or adopt a firm's own.",
                underlying=underlying.symbol,
            )
            raise BadValue(cause, description.column_of("underlying"))
        is_behind_an_option = kind != PRODUCT_KINDS[description.kind]
        symbol = _own_symbol(description, underlying, kind, terms, "" if is_behind_an_option else description.root)
        for product in self._products:
            is_named = product.owner_id and symbol in (product.symbol, product.symbol.rpartition("/")[0])
            is_alike = (product.underlying_id, product.kind) == (underlying.pk, kind)
            if is_alike and (is_named or is_behind_an_option) and recorded_terms(product) == terms:
                return product
        return self._new_product(description, underlying, kind, terms, symbol)

    def _new_product(
        self, description: Description, underlying: Underlying, kind: str, terms: dict[str, Any], symbol: str
    ) -> Product:
        if terms["unit"] % 1 or terms["unit"] >= 2**31:
            raise BadValue(Message("The desk records only contracts of a whole number of units."), "unit")
        product = Product(
            kind=kind,
            underlying=underlying,
            unit=int(terms["unit"]),
            style=terms.get("style", "american"),
            settlement=Settlement.CASH if terms.get("cash_settled") else Settlement.DELIVERY,
            clearing_house=terms.get("clearing", Clearing.CDCC),
            is_sponsored=terms.get("sponsored", False),
            futures_exchange=terms["futures_exchange"] if kind == Product.Kind.FUTURE else Exchange.BOURSE,
            against=self.currency(terms.get("currency")),
            owner_id=self._firm,
        )
        if kind == Product.Kind.FUTURE_OPTION:
            product.futures = self._product(description, Product.Kind.FUTURE)
        product.symbol = next(each for each in _numbered(symbol) if each not in self._symbols)
        _validate(product, None, "kind")
        self._symbols.add(product.symbol)
        self._products.append(product)
        return self._added(product, Message("The product {name} is new, and is the firm's own.", name=product.symbol))

    def _find(self, product: Product, kind: str, expiry: datetime.date, strike: Decimal | None) -> Series:
        known = self._series_of(product).get((kind, expiry, strike))
        owner = None if self._for_the_desk and not product.owner_id else self._firm
        return known or Series(product=product, kind=kind, expiry=expiry, strike=strike, owner_id=owner)

    def _series_of(self, product: Product) -> dict[tuple[object, ...], Series]:
        if product.pk not in self._series:
            rows = list(Series.known_to(self._firm).filter(product=product.pk).select_related("future"))
            if product.clearing_house == ClearingHouse.OVER_THE_COUNTER and not self._for_the_desk:
                # Such a series is private, so a firm must not learn from its file that the desk has one for another.
                held = Position.scoped.filter(snapshot__participant=self._firm, series__product=product.pk)
                known = set(held.order_by().values_list("series", flat=True).distinct())
                rows = [row for row in rows if row.owner_id or row.pk in known]
            self._series[product.pk] = {}
            for row in sorted(rows, key=lambda row: row.owner_id or 0):
                row.product = product
                self._series[product.pk].setdefault((row.kind, row.expiry, row.strike), row)
        return self._series[product.pk]

    def _tie_to_futures(self, series: Series, expiry: datetime.date) -> None:
        futures = series.product.futures
        if futures is None or expiry < series.expiry:
            raise BadValue(Message("Only an option on futures has this, and they outlast it."), "future_expiry")
        months = sorted(self._series_of(futures).values(), key=lambda month: month.expiry)
        usual = usual_month(series, [Month(month, False) for month in months if not month.owner_id])
        tied = series.future or (usual and usual.series)
        if series.pk is not None:
            if tied and tied.expiry != expiry:
                raise BadValue(Message("This does not agree with {name}.", name=str(tied)), "future_expiry")
            return
        if series.owner_id and tied and tied.expiry != expiry:
            cause = Message("This option is on {future}, unless a clerk lists it otherwise.", future=str(tied))
            raise BadValue(cause, "future_expiry")
        month = self._find(futures, Kind.FUTURE.value, expiry, None)
        # A series of the desk's must not rest on a firm's own month.
        series.owner_id = series.owner_id or month.owner_id
        series.future = self._listed(month)

    def _listed(self, series: Series) -> Series:
        if series.pk is not None:
            return series
        self._series_of(series.product)[series.kind, series.expiry, series.strike] = series
        change = Message("The series {series} is new.", series=str(series))
        if series.owner_id:
            change = Message("The series {series} is new, and is the firm's own.", series=str(series))
        self.listed.add(self._added(series, change).pk)
        return series

    def _added(self, row: M, change: Message) -> M:
        load = self._load
        if self._write:
            history = {"default_user": load.user, "default_change_reason": load.reason}
            bulk_create_with_history([row], type(row), **history)
        else:
            row.pk = next(self._provisional_keys)
        load.count(type(row), "added")
        load.describe(change)
        return row


def _own_symbol(description: Description, underlying: Underlying, kind: str, terms: dict[str, Any], root: str) -> str:
    """Return the symbol of a firm's new product, with a suffix unless it is the usual option.

    Only the usual options bear their underlying's bare symbol, since a row that gives no terms will mean those.
    """
    marks = []
    if terms.get("clearing") is Clearing.OVER_THE_COUNTER:
        marks.append("OTC")
    elif not root and kind == Product.Kind.OPTION:
        unstated = replace(description, values={**description.values, **dict.fromkeys(_OPTION_TERMS)})
        marks += [] if described_terms(unstated, kind) == terms else ["X"]
    if not root:
        marks += [_MARKS[kind]] if kind in _MARKS else []
        usual_unit = DEFAULT_UNITS.get(AssetClass(underlying.asset_class))
        marks += [f"{terms['unit']:f}"] if kind == Product.Kind.OPTION and terms["unit"] != usual_unit else []
    suffix = "".join(f"/{mark}" for mark in marks)[:12]
    return (root or underlying.symbol)[: _LONGEST_SYMBOL - 3 - len(suffix)] + suffix


def _numbered(symbol: str) -> Iterator[str]:
    yield symbol
    yield from (f"{symbol}/{number}" for number in count(2))


def _validate(row: Product | Series, field: str | None, column: str) -> None:
    try:
        if field:
            row.clean_fields(exclude=[each.name for each in row._meta.fields if each.name != field])
        else:
            row.clean()
    except ValidationError as error:
        raise BadValue(Message("{text}", text=error.messages[0]), column) from None
