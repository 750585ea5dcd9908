"""Bonds and futures for the cases on debt."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D

from margin.rules.account import Position
from margin.rules.debt.terms import DebtTerms
from margin.rules.instruments import AssetClass, Holding, Underlying
from tests.margin.rules.book import DAY, future, number


def due(years, days=0):
    return DAY.replace(year=DAY.year + years) + timedelta(days)


def bond(issuer_type, maturity, price=100, rate=None, *, currency=None, **facts):
    """A whole number for `maturity` is that many years and a month."""
    maturity = due(maturity, 31) if isinstance(maturity, int) else maturity
    terms = DebtTerms.of({"issuer_type": issuer_type, **facts})
    symbol = " ".join(map(str, (issuer_type, maturity, price, *facts.values())))
    return Underlying(
        symbol, AssetClass.BOND, number(price), number(rate), maturity=maturity, debt=terms, currency=currency
    )


def long(security, quantity=1000):
    """At par, $100,000."""
    return Position(Holding(security), D(quantity))


def short(security, quantity=1000):
    return long(security, -quantity)


def futures(quantity, years=9, price=100, margin=3000, **terms):
    return future(quantity, replace(bond(None, years), symbol=f"CG{years}"), price, margin, unit=1000, **terms)
