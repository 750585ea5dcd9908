"""A product's terms, as the desk records them and as a portfolio file's columns give them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from margin.portfolio.description import Description, unit_of
from margin.portfolio.knowledge import Security
from margin.portfolio.market import other_currency
from margin.portfolio.words import HOME_CURRENCY, Kind
from margin.rules.instruments import AssetClass, Clearing, Exchange, Style
from rates.models import Underlying
from rates.products.models import Product, Settlement

PRODUCT_KINDS: Mapping[Kind | None, str] = {
    Kind.CALL: Product.Kind.OPTION,
    Kind.PUT: Product.Kind.OPTION,
    Kind.FUTURE_CALL: Product.Kind.FUTURE_OPTION,
    Kind.FUTURE_PUT: Product.Kind.FUTURE_OPTION,
    Kind.FUTURE: Product.Kind.FUTURE,
    Kind.WARRANT: Product.Kind.WARRANT,
}
_UNDELIVERABLE = (AssetClass.CURRENCY, AssetClass.INDEX)


def security_of(row: Underlying) -> Security:
    return Security(row.symbol, AssetClass(row.asset_class), row.currency.symbol if row.currency else HOME_CURRENCY)


def recorded_terms(product: Product) -> dict[str, Any]:
    terms: dict[str, Any] = {"unit": Decimal(product.unit)}
    if product.kind == Product.Kind.OPTION:
        terms["clearing"], terms["style"] = Clearing(product.clearing_house), Style(product.style)
        terms["sponsored"], terms["cash_settled"] = product.is_sponsored, product.settlement == Settlement.CASH
    elif product.kind != Product.Kind.WARRANT:
        terms["futures_exchange"] = Exchange((product.futures or product).futures_exchange)
    if product.against:
        terms["currency"] = product.against.symbol
    return terms


def described_terms(description: Description, kind: str) -> dict[str, Any]:
    """Return the terms of the row's product, or of its futures, with the defaults that `calculate` gives them."""
    values = description.values
    terms: dict[str, Any] = {"unit": unit_of(description)}
    if kind == Product.Kind.OPTION:
        undeliverable = description.asset_class in _UNDELIVERABLE
        terms["clearing"] = values["clearing"] or Clearing.CDCC
        terms["style"] = values["style"] or (Style.EUROPEAN if undeliverable else Style.AMERICAN)
        terms["sponsored"] = bool(values["sponsored"])
        usual = undeliverable and terms["style"] is Style.EUROPEAN
        terms["cash_settled"] = usual if values["cash_settled"] is None else values["cash_settled"]
    elif kind != Product.Kind.WARRANT:
        terms["futures_exchange"] = values["futures_exchange"] or Exchange.BOURSE
    if description.asset_class is AssetClass.CURRENCY and (against := other_currency(description)):
        terms["currency"] = against
    return terms
