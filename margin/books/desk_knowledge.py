"""What the desk can tell the reader of a firm's file: its own records and that firm's, never another firm's."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from margin.books.questions import ask, column_of
from margin.books.terms import PRODUCT_KINDS, recorded_terms, security_of
from margin.portfolio.knowledge import ProductFacts, Security
from margin.portfolio.market_files import MarketFiles
from margin.portfolio.naming import ON_FUTURES, Named
from margin.portfolio.words import HOME_CURRENCY
from margin.rules.instruments import Clearing
from rates.models import AssetClass, Underlying
from rates.products import plausibility
from rates.products.models import ClearingHouse, Product, Series
from tabular.kinds.load import Load
from tabular.problems import BadValue
from tabular.symbols import ticker_key
from tabular.wording import Message


class KnownRecords:
    """The underlyings and products that one firm may name, read once. With no firm, the desk's alone."""

    def __init__(self, participant_id: int | None) -> None:
        self.participant_id = participant_id
        self.underlyings: defaultdict[str, list[Underlying]] = defaultdict(list)
        rows = Underlying.known_to(participant_id).exclude(asset_class=AssetClass.FUTURE).select_related("currency")
        for row in sorted(rows, key=lambda row: row.owner_id or 0):
            # A firm's own record keeps in its name a symbol that was too long for the field.
            names = {row.symbol, row.name_en} if row.owner_id else {row.symbol}
            for key in {ticker_key(name) for name in names}:
                self.underlyings[key].append(row)
        related = ("underlying__currency", "futures", "against")
        self.products = sorted(Product.known_to(participant_id).select_related(*related), key=lambda p: p.owner_id or 0)
        self.by_root: defaultdict[str, list[Product]] = defaultdict(list)
        self.by_underlying: defaultdict[int, list[Product]] = defaultdict(list)
        for product in self.products:
            self.by_root[ticker_key(product.symbol)].append(product)
            self.by_underlying[product.underlying_id].append(product)

    def underlying(self, security: Security) -> Underlying | None:
        for row in self.underlyings.get(ticker_key(security.symbol), ()):
            known = security_of(row)
            if (known.asset_class, known.currency) == (security.asset_class, security.currency or HOME_CURRENCY):
                return row
        return None


class DeskKnowledge(MarketFiles):
    """What the desk knows of a file's securities and products.

    With `lists_anything`, what is not on record will be added. Without it, a row must fit a product on record.
    """

    def __init__(self, load: Load, day: datetime.date, register: KnownRecords, *, lists_anything: bool = False) -> None:
        super().__init__(day, load.market_files, load.conventions)
        self.register, self.day = register, day
        self._load, self._lists_anything = load, lists_anything
        self._close = cache(plausibility.nearest_close)

    def securities(self, ticker: str) -> Sequence[Security]:
        recorded = map(security_of, self.register.underlyings.get(ticker_key(ticker), ()))
        return [*recorded, *super().securities(ticker)]

    def spot(self, security: Security) -> Decimal | None:
        row = self.register.underlying(security)
        close = self._close(row.pk, self.day) if row and not row.owner_id else None
        return close or super().spot(security) or self._load.answer(security.symbol, column_of("underlying_price"))

    def counts_debt_in_hundreds(self, security: Security) -> bool:
        return not self._lists_anything

    def answer(self, subject: str, column: str) -> Any:
        answer = self._load.answer(subject, column_of(column))
        if answer is not None:
            ask(self._load, subject, column)  # so that it can still be changed
        return answer

    def futures_expiry(self, root: str, year: int, month: int) -> datetime.date | None:
        products = [product.pk for product in self.register.by_root.get(ticker_key(root), ())]
        months = Series.known_to(self.register.participant_id).filter(product__in=products, kind=Series.Kind.FUTURE)
        found = sorted(months.filter(expiry__year=year, expiry__month=month), key=lambda row: row.owner_id or 0)
        return found[0].expiry if found else super().futures_expiry(root, year, month)

    def product(self, named: Named) -> ProductFacts | None:
        named_products = self._named(named)
        fitting = self._of_the_kind(named, named_products)
        if not fitting:
            if named_products and not self._lists_anything:
                raise BadValue(Message("No product that the row names has series of this kind."), "kind")
            return super().product(named)
        agreeing = [product for product in fitting if not _differences(named, product)]
        if named.values["clearing"] is None and not (named.root and self.register.by_root.get(ticker_key(named.root))):
            listed = [product for product in agreeing if product.clearing_house != ClearingHouse.OVER_THE_COUNTER]
            agreeing = listed if listed or self._lists_anything else agreeing
        desks = [product for product in agreeing if not product.owner_id]
        if len(desks) > 1:
            symbols = ", ".join(product.symbol for product in desks)
            raise BadValue(Message("Several products fit: {products}. Name one.", products=symbols), "product")
        if agreeing:
            found = agreeing[0]
            terms = recorded_terms(found)
            return ProductFacts(found.symbol, security_of(found.underlying), terms, bool(found.futures_id), found)
        if not self._lists_anything:
            raise _other_terms(named, fitting[0])
        return ProductFacts(named.root, Security(fitting[0].underlying.symbol)) if named.root else None

    def _named(self, named: Named) -> list[Product]:
        """Return the products that the row's root names, or else those on its underlying."""
        register, root = self.register, named.root
        ticker = named.ticker or (None if root or named.values["symbol"] else named.values["currency"])
        on_ticker = {row.pk for row in register.underlyings.get(ticker_key(ticker or ""), ())}
        by_root = register.by_root.get(ticker_key(root or ("" if on_ticker else ticker or "")), [])
        if by_root and ticker and root and ticker != root:
            agreeing = [product for product in by_root if product.underlying_id in on_ticker]
            if not agreeing and not by_root[0].owner_id:
                raise BadValue(Message("This does not agree with {name}.", name=by_root[0].symbol), "underlying")
            by_root = agreeing
        if self._of_the_kind(named, by_root) or not (
            rows := register.underlyings.get(ticker_key(root or ticker or ""))
        ):
            return by_root
        on_it = [product for row in rows for product in register.by_underlying[row.pk]]
        # A firm's own product with another root, such as an adjusted contract, must be named.
        usual = [each for each in on_it if not each.owner_id or each.symbol == each.underlying.symbol]
        if root and self._lists_anything:
            usual = [each for each in usual if each.underlying.is_currency]
        return usual or by_root

    def _of_the_kind(self, named: Named, products: list[Product]) -> list[Product]:
        """Return the products of the row's kind. A plain call or put is on futures only if no other product fits."""
        fitting = [product for product in products if product.kind == PRODUCT_KINDS[named.kind]]
        if not fitting and named.kind in ON_FUTURES and not (self._lists_anything and named.is_explicit):
            return [product for product in products if product.kind == Product.Kind.FUTURE_OPTION]
        return fitting


def _differences(named: Named, product: Product) -> list[str]:
    """Return the columns in which the row contradicts a product."""
    terms, values = recorded_terms(product), named.values
    found = [key for key, value in terms.items() if values[key] not in (None, value)]
    priced_in = terms.get("currency") or security_of(product.underlying).currency
    is_cross = product.underlying.is_currency and "currency" in terms
    is_itself = product.underlying.is_currency and values["currency"] == product.underlying.symbol
    if (values["currency"] not in (None, priced_in) and not is_itself) or (
        is_cross and not named.root and not values["currency"] and named.is_explicit
    ):
        found.append("currency")
    return found


def _other_terms(named: Named, product: Product) -> BadValue:
    key = next(iter(_differences(named, product)), "clearing")
    if key == "unit":
        return BadValue(
            Message("A contract of {product} is {unit} units.", product=product.symbol, unit=product.unit), key
        )
    if key == "clearing" and named.values["clearing"] is Clearing.OVER_THE_COUNTER:
        cause = Message(
            "{product} is listed, and this option is over the counter. Send the file as a book, which takes it.",
            product=product.symbol,
        )
        return BadValue(cause, key)
    return BadValue(Message("This does not agree with {name}.", name=product.symbol), key)
