"""Larch's own system asks too little of its largest account, and more than the least of the next."""

from decimal import Decimal

from accounts.reported.models import ReportedRequirement
from margin.demo.desk import Demo
from margin.runs.models import AccountResult


def after_runs(demo: Demo) -> None:
    results = AccountResult.unscoped.filter(participant=demo.participants["LARCH"], date=demo.today, is_current=True)
    figures = results.filter(requirement__gt=0).order_by("-requirement").values_list("account", "requirement")
    errors = {0: Decimal("0.9"), 1: Decimal("1.25")}
    ReportedRequirement.unscoped.bulk_create(
        ReportedRequirement(account_id=account, date=demo.today, requirement=round(amount * errors.get(rank, 1), 2))
        for rank, (account, amount) in enumerate(figures)
        if amount is not None
    )
