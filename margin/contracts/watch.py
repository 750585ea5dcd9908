"""Checking a day's products, series and prices against the contract rules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Max
from django.urls import reverse

from accounts.positions.models import Position, Snapshot
from margin.contracts.findings import INELIGIBLE, MISSING_FIXING, OFF_TERMS
from margin.contracts.settlement import cash_settled, fixings_on
from margin.contracts.specification import Fault, Specification, bourse_options, premium_faults, specifications
from margin.contracts.statements import missing_fixing
from margin.findings.kinds import Detection
from margin.findings.service import reconcile
from rates.models import Underlying
from rates.products.models import Price, Series
from tabular.wording import Message


class Departure(NamedTuple):
    subject: str  # a product or a series
    fault: Fault


def departures(day: date, products: Sequence[Specification]) -> dict[int, list[Departure]]:
    """Return, by product id, the faults of the product and of its series that have a price on the day."""
    by_id = {each.product.pk: each for each in products}
    found = {pk: [Departure(each.product.symbol, f) for f in each.product_faults()] for pk, each in by_id.items()}
    prices = Price.objects.filter(date=day, series__product__in=by_id)
    columns = ("series__product", "series__kind", "series__expiry", "series__strike", "value")
    for product_id, kind, expiry, strike, premium in prices.order_by("series_id").values_list(*columns).iterator():
        specification = by_id[product_id]
        faults = [*specification.series_faults(expiry, strike), *specification.month_faults(expiry)]
        for fault in (*faults, *premium_faults(specification.terms, premium)):
            series = Series(product=specification.product, kind=kind, expiry=expiry, strike=strike)
            found[product_id].append(Departure(str(series), fault))
    return found


def check_contracts(day: date) -> None:
    reconcile("contracts", None, day, [*_off_terms(day), *_unfixed(day)])


def latest_day() -> date | None:
    latest: date | None = Snapshot.unscoped.aggregate(day=Max("date"))["day"]
    return latest


def _off_terms(day: date) -> Iterator[Detection]:
    """One finding for each product and rule, however many of its series break it."""
    for product_id, found in departures(day, specifications(day, bourse_options())).items():
        by_rule = defaultdict(list)
        for departure in found:
            by_rule[departure.fault.rule].append(departure)
        for rule, ((subject, fault), *others) in by_rule.items():
            message = Message("{subject}. {fault}", subject=subject, fault=fault.message)
            if others:
                message = Message("{first} Others like it: {count}.", first=message, count=len(others))
            yield Detection(
                INELIGIBLE if rule == "eligibility" else OFF_TERMS,
                message,
                key=f"{product_id} {rule}",
                article=fault.article,
                link=f"{reverse('contracts:product', args=[product_id])}?date={day}",
            )


def _unfixed(day: date) -> Iterator[Detection]:
    """Yield a finding for each expiry that some account held on its day, and that has no fixing."""
    expired = set(
        cash_settled().filter(expiry__lte=day).order_by().values_list("product__underlying", "expiry").distinct()
    )
    for underlying_id, expiry in sorted(expired - fixings_on(expiry for _, expiry in expired).keys()):
        expiring = cash_settled().filter(product__underlying=underlying_id, expiry=expiry)
        if Position.unscoped.filter(snapshot__date=expiry, snapshot__is_current=True, series__in=expiring).exists():
            yield Detection(
                MISSING_FIXING,
                missing_fixing(Underlying.objects.get(pk=underlying_id), expiry),
                key=f"{underlying_id} {expiry}",
                article="6676",
                link=f"{reverse('contracts:settlement')}?date={expiry}",
            )
