"""The procedure in force on one day, and what a cross breaks of it."""

from calendar import WEDNESDAY
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice

from margin.contracts.expiries import ExpiryCalendar, is_quarterly, months_from, third
from margin.contracts.models import ExpiryRule, OptionClass
from margin.contracts.specification import Fault, TermsInForce, closed_faults, hours_faults, late_faults, premium_faults
from margin.crosses.allocation import Allocation, allocate
from margin.crosses.models import WITH_MARKET_MAKERS, Cross, CrossProduct, CrossRule
from tabular.wording import Message

ARTICLE = "6380"
BAX_FRONT_MONTHS = 4
OPTION_CLASSES: dict[str, str] = {
    CrossProduct.OBX: OptionClass.FUTURE,
    CrossProduct.EQUITY_OPTION: OptionClass.EQUITY,
    CrossProduct.INDEX_OPTION: OptionClass.INDEX,
    CrossProduct.BOND_OPTION: OptionClass.BOND,
    CrossProduct.CURRENCY_OPTION: OptionClass.CURRENCY,
}


def rules_on(day: date) -> list[CrossRule]:
    rows = CrossRule.objects.filter(effective_from__lte=day).order_by("effective_from")
    latest = {(row.product, row.months): row for row in rows}
    in_force = (row for row in latest.values() if not row.is_withdrawn)
    return sorted(in_force, key=lambda row: (CrossProduct.values.index(row.product), row.delay))


def front_months(product: str, day: date) -> list[date]:
    if product != CrossProduct.BAX:
        return [day.replace(day=1)]
    # A month stops trading two days before its third Wednesday.
    live = (month for month in months_from(day) if day <= third(WEDNESDAY, month) - timedelta(days=2))
    return list(islice(filter(is_quarterly, live), BAX_FRONT_MONTHS))


def seconds_between(start: time, end: time) -> Decimal:
    elapsed = datetime.combine(date.min, end) - datetime.combine(date.min, start)
    return Decimal(elapsed // timedelta(microseconds=1)) / 1_000_000


def _fault(rule: str, message: Message) -> Fault:
    return Fault(rule, ARTICLE, message)


class Procedure:
    def __init__(self, day: date) -> None:
        self.day = day
        self.rules = rules_on(day)
        self.terms = TermsInForce(day)
        self.calendar = ExpiryCalendar.of_the_desk()

    def rule_for(self, cross: Cross) -> CrossRule | None:
        """Return the table's line for a cross: the shortest delay that it is large enough for, or else the nearest
        line.
        """
        month = cross.expiry and cross.expiry.replace(day=1)
        is_front = not cross.is_strategy and month in front_months(cross.product, self.day)
        months = {CrossRule.Months.ALL, CrossRule.Months.FRONT if is_front else CrossRule.Months.BACK}
        if not cross.is_strategy:
            months.add(CrossRule.Months.OUTRIGHT)
        lines = [rule for rule in self.rules if rule.product == cross.product and rule.months in months]
        size = _size(cross)
        return min(lines, key=lambda rule: (max(rule.minimum_quantity - size, 0), rule.delay), default=None)

    def allocation(self, cross: Cross) -> Allocation | None:
        """Return the market makers' shares, in the order of their requests, if the cross has the guaranteed minimum."""
        rule = self.rule_for(cross)
        if not (rule and cross.product in WITH_MARKET_MAKERS and cross.official_contacted):
            return None
        requests = [request.requested for request in cross.requests.all()]
        return allocate(cross.residual_quantity, requests) if _size(cross) >= rule.minimum_quantity else None

    def faults(self, cross: Cross) -> list[Fault]:
        rule = self.rule_for(cross)
        if rule is None:
            product = Message("Crosses and pre-arranged trades are not permitted in this product.")
            return [_fault("product", product)]
        faults = [*closed_faults(self.calendar, self.day), *self._contract_faults(cross)]
        if cross.opposite_order_at < cross.initial_order_at:
            faults.append(_fault("priority", Message("The opposite order was entered before the initial one.")))
        if cross.product not in WITH_MARKET_MAKERS:
            return [*faults, *_delay_faults(cross, rule)]
        if allocation := self.allocation(cross):
            return [*faults, *_guarantee_faults(cross, allocation)]
        return [*faults, *_quote_faults(cross, rule)]

    def _contract_faults(self, cross: Cross) -> Iterator[Fault]:
        """Yield what a cross breaks of its contract's terms.

        A strategy's net price and several months are not judged.
        """
        terms = self.terms.of(OPTION_CLASSES.get(cross.product, ""), cross.symbol.partition(" ")[0])
        if terms is None:
            return
        executed_at = max(cross.initial_order_at, cross.opposite_order_at)
        yield from hours_faults(terms, executed_at)
        if cross.is_strategy:
            return
        if cross.price is not None:
            yield from premium_faults(terms, cross.price)
        if cross.expiry and terms.expiry_rule != ExpiryRule.OWN:
            yield from late_faults(terms, self.calendar, cross.expiry, self.day, executed_at)


def _size(cross: Cross) -> int:
    """What counts toward the minimum quantity. Orders may not be added together to reach it."""
    whole = cross.residual_quantity if cross.product in WITH_MARKET_MAKERS else cross.quantity
    return int(min(whole, cross.largest_order or whole))


def _delay_faults(cross: Cross, rule: CrossRule) -> Iterator[Fault]:
    if _size(cross) < rule.minimum_quantity:
        yield _too_small(cross, rule)
    waited = abs(seconds_between(cross.initial_order_at, cross.opposite_order_at))
    if waited < rule.delay:
        message = Message("The orders were {waited} s apart; {delay} s are required.", waited=waited, delay=rule.delay)
        yield _fault("delay", message)


def _guarantee_faults(cross: Cross, allocation: Allocation) -> Iterator[Fault]:
    if (left := min(cross.book_quantity, cross.quantity) - cross.book_filled) > 0:
        message = Message("Orders in the book at this price or better were not filled (contracts: {left}).", left=left)
        yield _fault("book", message)
    for request, due in zip(cross.requests.all(), allocation.market_makers, strict=True):
        if request.allocated not in (None, due):
            message = Message(
                "{market_maker} was allocated {allocated} instead of {due}.",
                market_maker=request.market_maker,
                allocated=request.allocated,
                due=due,
            )
            yield _fault(f"allocation {request.pk}", message)


def _quote_faults(cross: Cross, rule: CrossRule) -> Iterator[Fault]:
    if cross.quote_requested_at is None:
        if _size(cross) < rule.minimum_quantity:
            cause = _too_small(cross, rule).message
            yield _fault("quote", Message("{cause} A request for quote was required.", cause=cause))
        else:
            yield _fault("quote", Message("No market official was contacted, and no quote was requested."))
        return
    if cross.quote_quantity < cross.quantity:
        message = Message(
            "The request for quote was for {quoted}, not for the whole quantity of {quantity}.",
            quoted=cross.quote_quantity,
            quantity=cross.quantity,
        )
        yield _fault("quote", message)
    waited = seconds_between(cross.quote_requested_at, min(cross.initial_order_at, cross.opposite_order_at))
    if waited < 0:
        yield _fault("delay", Message("An order was entered before the request for quote."))
    elif waited < rule.delay:
        message = Message(
            "An order was entered {waited} s after the request for quote; {delay} s are required.",
            waited=waited,
            delay=rule.delay,
        )
        yield _fault("delay", message)


def _too_small(cross: Cross, rule: CrossRule) -> Fault:
    sizes = {"size": _size(cross), "minimum": rule.minimum_quantity}
    if _size(cross) == cross.largest_order and cross.largest_order < cross.quantity:
        text = Message("Orders were added together: the largest, {size}, is under the minimum of {minimum}.", **sizes)
    else:
        text = Message("The quantity that counts, {size}, is under the minimum of {minimum}.", **sizes)
    return _fault("quantity", text)
