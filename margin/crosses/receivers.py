from django.db.models import Q

from margin.contracts.models import ContractTerms
from margin.crosses.findings import check_again, check_days
from margin.crosses.models import Cross, CrossRule, MarketMakerRequest
from rates.calendar.models import Holiday
from rates.signals import on_change


@on_change(Cross)
def cross_changed(cross: Cross) -> None:
    check_days([(cross.participant_id, cross.date)])


@on_change(MarketMakerRequest)
def request_changed(request: MarketMakerRequest) -> None:
    check_again(Cross.unscoped.filter(pk=request.cross_id))


@on_change(Holiday)
def holiday_changed(holiday: Holiday) -> None:
    """Check again the crosses of a holiday's day, and those of its month, whose last trading day it may move."""
    in_its_month = Q(expiry__year=holiday.date.year, expiry__month=holiday.date.month)
    check_again(Cross.unscoped.filter(Q(date=holiday.date) | in_its_month))


def rule_changed(rule: CrossRule | ContractTerms) -> None:
    check_again(Cross.unscoped.filter(date__gte=rule.effective_from))


on_change(CrossRule)(rule_changed)
on_change(ContractTerms)(rule_changed)
