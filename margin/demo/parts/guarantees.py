"""A parent's idle cash guarantees an account that is under margin, and a cash account has not paid for a purchase."""

from datetime import timedelta

from accounts.models import AccountType
from margin.demo.desk import Demo
from margin.guarantees.models import AccountGuarantee
from rates.models import Underlying


def after_book(demo: Demo) -> None:
    days = demo.days[-3:]
    guaranteed, guarantor = demo.account("LARCH"), demo.account("LARCH")
    demo.hold(guaranteed, -10, demo.options.series("USX", "put", 0, -2), days)
    demo.cash(guaranteed, 500, days)
    demo.cash(guarantor, 40_000, days)
    AccountGuarantee.unscoped.create(
        account=guaranteed, guarantor=guarantor, parties="family", has_consent=True, effective_from=days[0]
    )
    unpaid = demo.account("LARCH", AccountType.CLIENT_CASH)
    demo.hold(unpaid, 10_000, Underlying.objects.get(symbol="USD"), days, maturity=demo.today + timedelta(30))
    demo.cash(unpaid, -2_500, days)
