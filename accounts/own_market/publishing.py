"""Copying what a firm said of a record into the desk's tables, where the desk has nothing."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import DecimalField, Model

from accounts.own_market.models import OwnQuote
from accounts.own_market.quotes import LASTING, Facts, from_json
from rates.history.in_force import rates_on
from rates.models import FLOATING_CLASSES, AssetClass, Close, MarginRate, Underlying
from rates.products.futures import MarginTable
from rates.products.models import ExchangeMargin, Price, Series
from rates.schemes import DEFAULT_RULEBOOK
from rates.securities.models import Bond, IndexUnit, ReducedMargin, ShareTerms, TakeOverBid
from rates.securities.models.bonds import DEBT_TERMS

_DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)
_MARGINS = {"speculator": "exchange_margin", "hedger": "hedger_margin", "spread": "spread_margin"}


def publish(quotes: Sequence[OwnQuote], *, is_new: bool) -> int:
    """Copy one firm's quotes of one record, the oldest first, into the desk's tables. Returns how many rows they gain.

    A record that `is_new` to the desk takes every term, and each change in it. Raises `ValidationError`.
    """
    written: list[Model] = []
    before: Facts = {}
    for quote in quotes:
        facts = before | from_json(quote.facts)
        changed = {key for key in facts if is_new and facts[key] != before.get(key)}
        if quote.series:
            rows = _of_series(quote.series, quote.date, facts, changed, written)
        else:
            assert quote.underlying
            rows = _of_underlying(quote.underlying, quote.date, facts, changed)
        for row in rows:
            _save(row)
        written += rows
        before = {key: facts[key] for key in facts.keys() & LASTING.keys()}
    return len(written)


def _save(row: Model) -> None:
    for field in row._meta.fields:
        if isinstance(field, DecimalField) and (value := getattr(row, field.name)) is not None:
            setattr(row, field.name, round(Decimal(value), field.decimal_places))
    row.full_clean()
    row.save()


def _of_underlying(row: Underlying, day: date, facts: Facts, changed: set[str]) -> list[Model]:
    rows: list[Model] = []
    if "price" in facts and not Close.objects.filter(underlying=row, date=day).exists():
        rows.append(Close(underlying=row, date=day, value=facts["price"]))
    if "margin_rate" in changed:
        rows.append(MarginRate(underlying=row, effective_from=day, rate=facts["margin_rate"]))
    elif "margin_rate" in facts and not _has_rate(row, day):
        # An open-ended rate would stand in the way of the one that the desk computes once it has the closes.
        last = day if row.asset_class in FLOATING_CLASSES else None
        rows.append(MarginRate(underlying=row, effective_from=day, effective_to=last, rate=facts["margin_rate"]))
    if row.asset_class in _DEBT and "bond_maturity" in facts:
        rows += _bond_terms(row, facts, changed)
    if row.asset_class == AssetClass.INDEX_UNIT:
        rows += _index_tie(row, day, facts, changed)
    if row.asset_class == AssetClass.EQUITY:
        rows += _share_terms(row, day, facts, changed)
    if row.asset_class in (AssetClass.EQUITY, AssetClass.INDEX_UNIT) and not changed.isdisjoint(ShareTerms.FACTS):
        terms = {key: facts[key] for key in ShareTerms.FACTS if key in facts}
        rows.append(ShareTerms(underlying=row, effective_from=day, **terms))
    if "sector" in changed and row.is_sector != facts["sector"]:
        row.is_sector = facts["sector"]
        row.save()
    return rows


def _has_rate(row: Underlying, day: date) -> bool:
    if row.asset_class == AssetClass.EQUITY or Bond.objects.filter(underlying=row).exclude(issuer_type="").exists():
        return True
    return rates_on(day, DEFAULT_RULEBOOK)[row].rate is not None


def _bond_terms(row: Underlying, facts: Facts, changed: set[str]) -> list[Model]:
    """Return the bond's terms if the desk lacks them, or if the owner of a record being adopted changed them."""
    bond = Bond.objects.filter(underlying=row).first()
    if bond and not changed.intersection(DEBT_TERMS):
        return []
    bond = bond or Bond(underlying=row, maturity=facts["bond_maturity"])
    for key in facts.keys() & DEBT_TERMS:
        setattr(bond, key, facts[key])
    return [bond]


def _index_tie(row: Underlying, day: date, facts: Facts, changed: set[str]) -> list[Model]:
    terms = {"index", "units_per_index"}
    if not terms <= facts.keys() or (not terms & changed and row.pk in IndexUnit.on(day)):
        return []
    index = Underlying.objects.filter(symbol=facts["index"], asset_class=AssetClass.INDEX).first()
    units = facts["units_per_index"]
    return [IndexUnit(underlying=row, effective_from=day, index=index, units_per_index=units)] if index else []


def _share_terms(row: Underlying, day: date, facts: Facts, changed: set[str]) -> list[Model]:
    rows: list[Model] = []
    if "reduced_margin" in changed:
        if facts["reduced_margin"]:
            rows.append(ReducedMargin(underlying=row, effective_from=day))
        elif period := ReducedMargin.on(day).get(row.pk):
            period.effective_to = day - timedelta(days=1)
            rows.append(period)
    if changed & {"bid_price", "bid_share"} and "bid_price" in facts:
        sought = facts.get("bid_share", 100)
        rows.append(TakeOverBid(underlying=row, effective_from=day, price=facts["bid_price"], sought=sought))
    return rows


def _of_series(series: Series, day: date, facts: Facts, changed: set[str], written: list[Model]) -> list[Model]:
    rows: list[Model] = []
    if "price" in facts and not Price.objects.filter(series=series, date=day).exists():
        rows.append(Price(series=series, date=day, value=facts["price"], volatility=facts.get("volatility")))
    if "exchange_margin" in facts:
        margins = {name: facts.get(key) for name, key in _MARGINS.items()}
        standing = MarginTable(day).row_for(series)
        # Only a row that this adoption wrote for an earlier day is revised.
        if standing is None or (standing in written and changed & set(_MARGINS.values())):
            rows.append(ExchangeMargin(product=series.product, effective_from=day, expiry=series.expiry, **margins))
    if "warrant_margin_rate" in changed and series.kind == Series.Kind.WARRANT:
        rows += _warrant_rate(series, day, facts["warrant_margin_rate"])
    return rows


def _warrant_rate(series: Series, day: date, rate: Decimal) -> list[Model]:
    """Return the rows that publish a warrant's margin rate, on a share that bears the product's symbol."""
    product = series.product
    terms = {"asset_class": AssetClass.EQUITY, "name_en": product.symbol, "currency": product.underlying.currency}
    listing, _ = Underlying.objects.get_or_create(symbol=product.symbol, defaults=terms)
    is_a_listing = listing.asset_class == AssetClass.EQUITY and listing.pk != product.underlying_id
    if is_a_listing and not listing.margin_rates.filter(effective_from__gte=day).exists():
        return [MarginRate(underlying=listing, effective_from=day, rate=rate)]
    return []
