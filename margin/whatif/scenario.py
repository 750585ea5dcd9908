"""The question that is put to the calculator."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Max
from django.utils import timezone

from accounts.models import Account, User
from margin.limits.book import latest_day
from margin.pages.standings import last_computed
from margin.rules.account import AccountType
from rates.models import Close

PERMISSION = "whatif.calculate_scenario"
MOST_LEGS = 40


@dataclass(frozen=True)
class Leg:
    """A trade in a series or an underlying. `quantity` is negative for a sale, and `price` is as it is quoted."""

    symbol: str
    quantity: Decimal
    price: Decimal | None = None


@dataclass(frozen=True)
class TypedUnderlying:
    """What replaces the day's figures for an underlying. One that is not on record needs its class."""

    symbol: str
    asset_class: str | None = None
    price: Decimal | None = None
    margin_rate: Decimal | None = None  # in per cent


@dataclass(frozen=True, kw_only=True)
class Scenario:
    day: date
    account: Account | None = None
    account_type: AccountType = AccountType.CLIENT  # with no account
    rulebook: str | None = None  # by default, the one in force
    legs: tuple[Leg, ...] = ()
    close: tuple[str, ...] = ()  # keys of the account's positions
    underlyings: tuple[TypedUnderlying, ...] = ()
    deposit: Decimal = Decimal(0)
    user: User | None = None  # who asks, since a series may be private


def usual_day(user: User, account: Account | None) -> date:
    """Return the default day: that of the account's latest positions, else the last computed, or the last close."""
    today = timezone.localdate()
    day = (account and latest_day(account.participant_id, today)) or last_computed(user)
    return day or Close.objects.filter(date__lte=today).aggregate(day=Max("date"))["day"] or today
