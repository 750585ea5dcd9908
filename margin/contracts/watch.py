"""Checking a day's products, series and prices against the contract rules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Max
from django.urls import reverse

from accounts.positions.models import Position, Snapshot
from margin.contracts.findings import INELIGIBLE, MISSING_FIXING, OFF_TERMS
from margin.contracts.settlement import cash_settled, fixings_for
from margin.contracts.specification import Fault, Specification, bourse_options, premium_faults, specifications
from margin.contracts.statements import missing_fixing
from margin.findings.kinds import Sighting
from margin.findings.service import reconcile
from rates.products.models import Price, Series
from tabular.wording import Message


class Departure(NamedTuple):
    subject: str  # a product or a series
    fault: Fault


def departures(day: date, products: Sequence[Specification]) -> dict[int, list[Departure]]:
    """By product: its own faults, and those of the series that have a price on the day."""
    by_id = {each.product.pk: each for each in products}
    found = {pk: [Departure(each.product.symbol, f) for f in each.product_faults()] for pk, each in by_id.items()}
    prices = Price.objects.filter(date=day, series__kind__in=[Series.Kind.CALL, Series.Kind.PUT])
    for price in prices.filter(series__product__in=by_id).select_related("series").order_by("series").iterator():
        series, specification = price.series, by_id[price.series.product_id]
        series.product = specification.product
        faults = [*specification.series_faults(series.expiry, series.strike)]
        faults += specification.month_faults(series.expiry)
        faults += premium_faults(specification.terms, price.value)
        found[series.product_id] += [Departure(str(series), fault) for fault in faults]
    return found


def check_contracts(day: date) -> None:
    reconcile("contracts", None, day, [*_off_terms(day), *_unfixed(day)])


def latest_day() -> date | None:
    latest: date | None = Snapshot.unscoped.aggregate(day=Max("date"))["day"]
    return latest


def _off_terms(day: date) -> Iterator[Sighting]:
    """One finding for each product and rule, however many of its series break it."""
    for product_id, found in departures(day, specifications(day, bourse_options())).items():
        by_rule = defaultdict(list)
        for departure in found:
            by_rule[departure.fault.rule].append(departure)
        for rule, ((subject, fault), *others) in by_rule.items():
            message = Message("{subject}. {fault}", subject=subject, fault=fault.message)
            if others:
                message = Message("{first} Others like it: {count}.", first=message, count=len(others))
            yield Sighting(
                INELIGIBLE if rule == "eligibility" else OFF_TERMS,
                message,
                key=f"{product_id} {rule}",
                article=fault.article,
                link=f"{reverse('contracts:product', args=[product_id])}?date={day}",
            )


def _unfixed(day: date) -> Iterator[Sighting]:
    """Expiries that some account held on their day."""
    one_of_each = {(s.product.underlying, s.expiry): s for s in cash_settled().filter(expiry__lte=day).iterator()}
    fixings = fixings_for(one_of_each.values())
    for (underlying, expiry), series in one_of_each.items():
        if series.pk in fixings:
            continue
        expiring = cash_settled().filter(product__underlying=underlying, expiry=expiry)
        if Position.unscoped.filter(snapshot__date=expiry, snapshot__is_current=True, series__in=expiring).exists():
            yield Sighting(
                MISSING_FIXING,
                missing_fixing(underlying, expiry),
                key=f"{underlying.pk} {expiry}",
                article="6676",
                link=f"{reverse('contracts:settlement')}?date={expiry}",
            )
