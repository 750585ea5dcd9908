"""The terms in force for each of the Bourse's option products, and what breaks them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from margin.contracts.eligibility import Condition, conditions
from margin.contracts.expiries import Expiry, ExpiryCalendar
from margin.contracts.models import ContractTerms, Eligibility, ExpiryRule, OptionClass, class_of
from rates.calendar.days import OutsideCalendar
from rates.products.models import ClearingHouse, Product, Settlement, Style
from tabular.wording import Message


class Fault(NamedTuple):
    rule: str
    article: str
    message: Message


def bourse_options(among: QuerySet[Product] | None = None) -> QuerySet[Product]:
    """Return the options that CDCC clears, by default among the desk's products. Rule Six governs no others."""
    products = Product.objects.all() if among is None else among
    options = products.filter(kind__in=[Product.Kind.OPTION, Product.Kind.FUTURE_OPTION])
    return options.filter(clearing_house=ClearingHouse.CDCC).select_related("underlying")


def premium_faults(terms: ContractTerms, premium: Decimal) -> Iterator[Fault]:
    tick = terms.tick_at(premium)
    if premium % tick:
        message = Message(
            "The premium {premium} is not a multiple of the tick, {tick}.", premium=_bare(premium), tick=_bare(tick)
        )
        yield Fault("tick", terms.article, message)


def _bare(number: Decimal) -> Decimal:
    """Return a number without the zeros that storage adds, keeping two decimals."""
    return round(number, 2) if number == round(number, 2) else number.normalize()


@dataclass(frozen=True)
class Specification:
    """One product's contract terms and eligibility on one day."""

    product: Product
    terms: ContractTerms
    facts: Eligibility
    day: date
    calendar: ExpiryCalendar

    @property
    def tick_value(self) -> Decimal:
        tick: Decimal = self.terms.tick
        return tick * self.product.quote_scale * self.product.unit

    @cached_property
    def conditions(self) -> list[Condition]:
        return list(conditions(self.facts, self.terms, self.day))

    @property
    def is_eligible(self) -> bool | None:
        outcomes = {condition.is_met for condition in self.conditions}
        return False if False in outcomes else None if None in outcomes else True

    @cached_property
    def listed_months(self) -> list[Expiry] | None:
        """Return the months listed on the day, or None if the terms or the calendar do not say."""
        near, quarterly = self.terms.near_months, self.terms.quarterly_months
        if near is None or quarterly is None or self.terms.expiry_rule == ExpiryRule.OWN:
            return None
        try:
            return self.calendar.listed(self.terms.expiry_rule, self.day, near, quarterly)
        except OutsideCalendar:
            return None

    def product_faults(self) -> Iterator[Fault]:
        for condition in self.conditions:
            if condition.is_met is False:
                yield Fault("eligibility", condition.article, Message("Not met: {text}", text=condition.text))
        unit, multiple = self.product.unit, self.terms.unit_multiple
        if multiple and unit % multiple:
            message = Message("The trading unit {unit} is not a multiple of {multiple}.", unit=unit, multiple=multiple)
            yield Fault("unit", "6792", message)
        nature = self.product.style, self.product.settlement
        if self.terms.option_class == OptionClass.CURRENCY and nature != (Style.EUROPEAN, Settlement.CASH):
            yield Fault("style", "6791", Message("A currency option is European, and settles in cash."))

    def series_faults(self, expiry: date, strike: Decimal | None) -> Iterator[Fault]:
        interval = self.terms.strike_interval
        if strike and interval and strike % interval:
            message = Message(
                "The strike {strike} is not a multiple of the interval, {interval}.",
                strike=_bare(strike),
                interval=_bare(interval),
            )
            yield Fault("strike", "6793", message)
        try:
            due = self.calendar.expiry(self.terms.expiry_rule, expiry).day
        except OutsideCalendar as error:
            yield Fault("expiry", "6637", error.message)
            return
        if due != expiry and self.terms.expiry_rule == ExpiryRule.WEEKLY:
            yield Fault("expiry", "6637 b)", Message("That week expires on {due}, not {day}.", due=due, day=expiry))
        elif due != expiry:
            yield Fault("expiry", "6637 b)", Message("That month expires on {due}, not {day}.", due=due, day=expiry))

    def month_faults(self, expiry: date) -> Iterator[Fault]:
        listed = self.listed_months
        if listed is not None and expiry >= self.day and _month(expiry) not in {_month(each.day) for each in listed}:
            message = Message("The month of {expiry} is not listed on {day}.", expiry=expiry, day=self.day)
            yield Fault("month", "", message)

    def order_faults(
        self, expiry: date, strike: Decimal | None, premium: Decimal | None, at: time | None = None
    ) -> list[Fault]:
        """All that stands against trading a series, at a premium, on the day and, if it is given, at a time."""
        faults = [*self.product_faults(), *self.series_faults(expiry, strike), *self.month_faults(expiry)]
        faults += late_faults(self.terms, self.calendar, expiry, self.day, at or time.min)
        if at is not None:
            faults += [*closed_faults(self.calendar, self.day), *hours_faults(self.terms, at)]
        return faults if premium is None else [*faults, *premium_faults(self.terms, premium)]


def late_faults(
    terms: ContractTerms, calendar: ExpiryCalendar, expiry: date, day: date, at: time = time.min
) -> Iterator[Fault]:
    if calendar.exchange.covers(expiry):
        last = calendar.expiry(terms.expiry_rule, expiry).last_trading_day
        if day > last:
            yield Fault("late", "6637 a)", Message("Trading in that month ended on {last}.", last=last))
        elif day == last and (end := terms.last_trading_time) and at > end:
            yield Fault("late", "6637 a)", Message("Trading in that month ended at {time}.", time=_clock(end)))


def closed_faults(calendar: ExpiryCalendar, day: date) -> Iterator[Fault]:
    if calendar.exchange.covers(day) and not calendar.exchange.is_open(day):
        yield Fault("closed", "", Message("The Bourse does not trade on {day}.", day=day))


def hours_faults(terms: ContractTerms, at: time) -> Iterator[Fault]:
    if terms.opens_at and terms.closes_at and not terms.opens_at <= at <= terms.closes_at:
        message = Message(
            "{time} is outside the trading hours, {opens} to {closes}.",
            time=_clock(at),
            opens=_clock(terms.opens_at),
            closes=_clock(terms.closes_at),
        )
        yield Fault("hours", "", message)


def _clock(at: time) -> str:
    return at.isoformat("auto" if at.second or at.microsecond else "minutes")


def _month(day: date) -> tuple[int, int]:
    return day.year, day.month


class TermsInForce:
    """The terms of one day: a product's own, or else those of its class."""

    def __init__(self, day: date) -> None:
        rows = (
            ContractTerms.objects.filter(effective_from__lte=day).select_related("product").order_by("effective_from")
        )
        self._terms = {(row.option_class, row.product.symbol if row.product else ""): row for row in rows}

    def of(self, option_class: str, symbol: str = "") -> ContractTerms | None:
        return self._terms.get((option_class, symbol)) or self._terms.get((option_class, ""))


def specifications(day: date, products: QuerySet[Product]) -> list[Specification]:
    """Return the specification of each of these products that has terms in force on the day."""
    in_force, calendar = TermsInForce(day), ExpiryCalendar.of_the_desk()
    records = Eligibility.objects.filter(product__in=products).select_related("product__underlying")
    facts = {record.product_id: record for record in records}
    return [
        Specification(product, terms, facts.get(product.pk) or Eligibility(product=product), day, calendar)
        for product in products
        if (terms := in_force.of(class_of(product), product.symbol))
    ]
