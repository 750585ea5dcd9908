"""A market maker under SPAN, an inventory under TIMS, one that becomes ineligible, two open requests, a risk file."""

from datetime import datetime, time, timedelta
from decimal import Decimal

from django.utils import timezone

from accounts.models import Account, AccountType
from margin.demo.desk import Demo
from margin.demo.risk_file import risk_file
from margin.risk.approvals import decide, propose_assumptions, request_election
from margin.risk.files import keep_file
from margin.risk.in_force import rates_of
from margin.risk.models import AssumptionSet, CapitalMethod, Election, Status
from rates.models import Underlying

#: Contracts, product, kind, month, and cents from the spot rate.
_BOOK = [
    (-120, "USX", "call", 0, 0),
    (90, "USX", "call", 1, 2),
    (-60, "USX", "put", 0, -2),
    (70, "USX", "put", 1, -1),
    (-50, "EUX", "put", 0, 0),
    (30, "EUX", "call", 1, 2),
]


def after_book(demo: Demo) -> None:
    _approve(demo, _propose(demo, "Opening assumptions (fictitious).", short_option_minimum=5))
    _propose(demo, "Higher minimum for short options (fictitious).", short_option_minimum=10, days_ahead=60)

    _approve(demo, _elect(demo, _book(demo, "LARCH", AccountType.MARKET_MAKER), CapitalMethod.SPAN))
    _approve(demo, _elect(demo, _book(demo, "TADOUSSAC", AccountType.MARKET_MAKER), CapitalMethod.TIMS))
    _elect(demo, _book(demo, "HARFANG", AccountType.MARKET_MAKER), CapitalMethod.SPAN)

    hedged_in_cash = _book(demo, "LARCH", AccountType.INVENTORY)
    demo.hold(hedged_in_cash, 200_000, Underlying.objects.get(symbol="USD"), demo.days[-3:])
    _approve(demo, _elect(demo, hedged_in_cash, CapitalMethod.SPAN))

    options = [demo.options.series(*row[1:]) for row in _BOOK]
    keep_file(risk_file(demo.options, options, demo.days[-1]), demo.users["clerk"])


def _book(demo: Demo, participant: str, account_type: str) -> Account:
    account = demo.account(participant, account_type)
    for contracts, symbol, kind, month, step in _BOOK:
        demo.hold(account, contracts, demo.options.series(symbol, kind, month, step))
    return account


def _elect(demo: Demo, account: Account, method: str) -> Election:
    reason = "A hedged book of listed options (fictitious)."
    election = Election(account=account, method=method, effective_from=demo.days[0], reason=reason)
    return request_election(election, demo.users["clerk"])


def _propose(demo: Demo, reason: str, short_option_minimum: int, days_ahead: int = 0) -> AssumptionSet:
    dollar, euro = (Underlying.objects.get(symbol=symbol) for symbol in ("USD", "EUR"))
    rates = rates_of(None) | {"interest_rate": "3", "short_option_minimum": str(short_option_minimum)}
    return propose_assumptions(
        AssumptionSet(effective_from=demo.days[0] + timedelta(days_ahead), reason=reason, **rates),
        demo.users["clerk"],
        commodities=[{"underlying": currency, "yield_rate": Decimal(3)} for currency in (dollar, euro)],
        credits=[{"first": dollar, "second": euro, "rate": Decimal(30)}],
        product_groups=[{"name": "USD / EUR", "members": [dollar, euro], "offset_rate": Decimal(30)}],
    )


def _approve(demo: Demo, request: Election | AssumptionSet) -> None:
    """Approve a request, dated as if that had happened the week before the demo's first day."""
    decide(request, Status.APPROVED, demo.users["regulator"])
    first = timezone.make_aware(datetime.combine(demo.days[0], time(10)))
    rows = type(request)._default_manager.filter(pk=request.pk)
    rows.update(requested_at=first - timedelta(14), decided_at=first - timedelta(7))
