"""What the desk still lacks for a day's first complete result, in the order in which a clerk would enter it."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account, CapitalFigure, Participant, User
from accounts.positions.models import Position, Snapshot
from margin.dashboard.standings import Place, ranking
from rates.calendar.service import desk_calendar
from rates.market import quotes_on
from rates.products.models import Price, Series

_MOST_NAMED = 8


@dataclass(frozen=True)
class Lack:
    """One row to enter, with those of its fields that are known."""

    name: str
    model: str  # as the admin's routes name it
    known: dict[str, Any]

    @property
    def url(self) -> str:
        return f"{reverse(f'admin:{self.model}_add')}?{urlencode(self.known)}"


@dataclass(frozen=True)
class Task:
    route: str  # of the API
    title: str
    advice: str
    lacks: list[Lack]
    can_start: bool = True

    @property
    def is_done(self) -> bool:
        return self.can_start and not self.lacks

    @property
    def first_lacks(self) -> list[Lack]:
        return self.lacks[:_MOST_NAMED]

    @property
    def other_lacks(self) -> int:
        return len(self.lacks[_MOST_NAMED:])


@dataclass(frozen=True)
class Checklist:
    date: date
    tasks: list[Task]
    places: list[Place]

    @property
    def is_complete(self) -> bool:
        return bool(self.places) and all(place.result and place.result.is_complete for place in self.places)

    @property
    def unfinished(self) -> list[Place]:
        return [place for place in self.places if place.result and not place.result.is_complete]


def still_to_do(user: User, day: date) -> list[Task]:
    return [task for task in _tasks(user, day) if task.can_start and task.lacks]


def _lack(name: Any, model: str, **known: Any) -> Lack:
    return Lack(str(name), model, known)


def working_day(user: User) -> date | None:
    return Snapshot.visible_to(user).order_by("-date").values_list("date", flat=True).first()


def default_day(user: User) -> date:
    return working_day(user) or desk_calendar().on_or_before(timezone.localdate())


def checklist(user: User, day: date) -> Checklist:
    return Checklist(day, _tasks(user, day), ranking(user, day))


def _tasks(user: User, day: date) -> list[Task]:
    firms = Participant.visible_to(user).filter(pk__in=Participant.active_on(day))
    return [*_of_firms(user, day, firms), *_of_market(user, day)]


def _of_firms(user: User, day: date, firms: QuerySet[Participant]) -> list[Task]:
    def lacking(present: QuerySet[Any], model: str, among: QuerySet[Participant] = firms, **known: Any) -> list[Lack]:
        absent = among.exclude(pk__in=present.values("participant"))
        return [_lack(firm, model, participant=firm.pk, **known) for firm in absent]

    accounts, snapshots = Account.visible_to(user), Snapshot.visible_to(user).filter(date=day, is_current=True)
    with_clients = firms.filter(pk__in=accounts.filter(type__in=Account.CLIENT_TYPES).values("participant"))
    has_firms, has_accounts = firms.exists(), accounts.exists()
    return [
        Task(
            "participants",
            _("Participants"),
            _("The firms whose capital the desk watches."),
            [] if has_firms else [_lack(_("Add a participant"), "accounts_participant")],
        ),
        Task(
            "capital-figures",
            _("Capital figures"),
            _("Each firm’s net allowable assets and minimum capital, dated that day or earlier."),
            lacking(CapitalFigure.visible_to(user).filter(date__lte=day), "accounts_capitalfigure", date=day),
            has_firms,
        ),
        Task(
            "accounts",
            _("Accounts"),
            _("A client’s account needs its client: add one with the + beside that field."),
            lacking(accounts, "accounts_account"),
            has_firms,
        ),
        Task(
            "positions",
            _("Positions"),
            _("What each account holds that day. Add an option series with the + beside that field."),
            lacking(snapshots.filter(kind=Snapshot.Kind.POSITIONS), "positions_position", date=day),
            has_accounts,
        ),
        Task(
            "cash-balances",
            _("Cash"),
            _("Clients’ cash balances that day. Without them, no deficiency can be computed."),
            lacking(snapshots.filter(kind=Snapshot.Kind.CASH), "positions_cashbalance", with_clients, date=day),
            has_accounts,
        ),
    ]


def _of_market(user: User, day: date) -> list[Task]:
    positions = Position.visible_to(user).filter(snapshot__date=day, snapshot__is_current=True).order_by()
    series = list(Series.objects.filter(pk__in=positions.values("series")).select_related("product"))
    held = {each.product.underlying_id for each in series} | {
        *positions.values_list("underlying", flat=True).distinct()
    }
    quotes = [quote for pk, quote in quotes_on(day).items() if pk in held] if held else []
    priced = set(Price.objects.filter(date=day).values_list("series", flat=True))
    return [
        Task(
            "closes",
            _("Closes"),
            _("That day’s close of each underlying held, in dollars."),
            [_lack(q.underlying, "rates_close", underlying=q.underlying.pk, date=day) for q in quotes if not q.price],
            bool(held),
        ),
        Task(
            "margin-rates",
            _("Margin rates"),
            _("The rate of each currency held, in per cent."),
            [
                _lack(quote.underlying, "rates_marginrate", underlying=quote.underlying.pk, effective_from=day)
                for quote in quotes
                if quote.rate is None and quote.underlying.is_currency
            ],
            bool(held),
        ),
        Task(
            "prices",
            _("Prices"),
            _("That day’s price of each series held. A currency option’s is in cents."),
            [_lack(each, "products_price", series=each.pk, date=day) for each in series if each.pk not in priced],
            bool(held),
        ),
    ]
