"""What the desk still lacks for a day's first complete result, in the order in which a clerk would enter it."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account, CapitalFigure, Participant, User
from accounts.positions.models import Snapshot
from margin.dashboard.unpriced import Unpriced, unpriced
from margin.pages.links import address, book_upload, upload_address
from margin.pages.standings import RankedFirm, account_results, ranking
from margin.rules.gaps import no_price, no_rate
from rates.calendar.service import last_business_day
from tabular.causes import grouped
from tabular.problems import Problem
from tabular.web import formats
from tabular.web.navigation import Link
from tabular.wording import N_, Message

PERMISSION = "positions.add_position"  # Those who can supply what is missing: clerks and officers.
_MOST_NAMED = 8
_NO_PRICE = no_price("").cause.template
_NO_CASH = N_("No cash balances have been received for {day}.")
# The table that an officer uploads for each route.
_TABLES = {"capital-figures": "capital", "accounts": "accounts", "positions": "positions", "cash-balances": "cash"}
_FILE_ADVICE = {
    "accounts": N_("The firm’s accounts, each with its type and its client."),
    "positions": N_("What each account holds that day."),
}


@dataclass(frozen=True)
class Lack:
    """One missing item: a row to enter, with the fields that are known, or an account to look into."""

    name: str
    model: str  # as the admin's routes name it; empty if there is no form to fill
    known: dict[str, Any]
    page: str = ""  # the address to open when there is no form

    @property
    def url(self) -> str:
        return f"{reverse(f'admin:{self.model}_add')}?{urlencode(self.known)}" if self.model else self.page


@dataclass(frozen=True)
class Task:
    route: str  # of the API
    title: str
    advice: str
    lacks: list[Lack]
    can_start: bool = True
    link: Link | None = None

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
    places: list[RankedFirm]

    @property
    def is_complete(self) -> bool:
        return bool(self.places) and all(place.result and place.result.is_complete for place in self.places)

    @property
    def unfinished(self) -> list[RankedFirm]:
        return [place for place in self.places if place.result and not place.result.is_complete]


def still_to_do(user: User, day: date) -> list[Task]:
    return [task for task in _tasks(user, day) if task.can_start and task.lacks]


def _lack(name: Any, model: str, **known: Any) -> Lack:
    """Return a missing row, with a link to the admin's form for it. `model` is as the admin's routes name it."""
    return Lack(str(name), model, known)


def working_day(user: User) -> date | None:
    return Snapshot.visible_to(user).order_by("-date").values_list("date", flat=True).first()


def default_day(user: User) -> date:
    return working_day(user) or last_business_day()


def checklist(user: User, day: date) -> Checklist:
    return Checklist(day, _tasks(user, day), ranking(user, day))


def _tasks(user: User, day: date) -> list[Task]:
    firms = Participant.visible_to(user).filter(pk__in=Participant.active_on(day))
    market = unpriced(user, day)
    tasks = [*_of_firms(user, day, firms), *_of_market(day, market)]
    tasks += _of_results(user, day, tasks, market)
    if user.participant_id:
        return [_for_an_officer(task, user, day) for task in tasks if task.route != "participants"]
    return tasks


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


def _of_market(day: date, market: Unpriced) -> list[Task]:
    return [
        Task(
            "closes",
            _("Closing prices"),
            _("That day’s close of each underlying held, in dollars."),
            [_lack(each, "rates_close", underlying=each.pk, date=day) for each in market.closes],
            market.holds_anything,
        ),
        Task(
            "margin-rates",
            _("Margin rates"),
            _("The rate of each currency held, in per cent."),
            [_lack(each, "rates_marginrate", underlying=each.pk, effective_from=day) for each in market.rates],
            market.holds_anything,
        ),
        Task(
            "prices",
            _("Prices"),
            _("That day’s price of each series held. A currency option’s is in cents."),
            [_lack(each, "products_price", series=each.pk, date=day) for each in market.prices],
            market.holds_anything,
        ),
    ]


def _of_results(user: User, day: date, earlier: list[Task], market: Unpriced) -> list[Task]:
    """Return a task for each cause of incomplete accounts that the earlier tasks do not cover."""
    undone = {task.route for task in earlier if task.lacks}
    told = {no_rate(each.symbol).cause for each in market.rates}
    templates = {_NO_PRICE} if undone & {"closes", "prices"} else set()
    templates |= {_NO_CASH} if "cash-balances" in undone else set()
    names, gaps = {}, []
    results = account_results(user, day).filter(is_complete=False).order_by("participant__code", "account__number")
    for pk, code, number, stored in results.values_list("account", "participant__code", "account__number", "gaps"):
        names[pk] = number if user.participant_id else f"{code} {number}"
        for gap in map(Message.from_json, stored):
            if gap.template not in templates and gap not in told:
                gaps.append(Problem(pk, None, gap))  # Accounts are grouped as a file's rows are.
    return [
        Task(
            "uploads",
            _("Accounts that cannot be computed: %s") % formats.number(len(group.rows)),
            formats.worded(group.cause),
            [
                Lack(
                    names[pk] if len(group.cases) == 1 else f"{names[pk]} · {formats.worded(case.detail)}",
                    "",
                    {"account": pk, "date": day},
                    address("account", pk, day=day),
                )
                for case in group.cases
                for pk in case.rows
            ],
        )
        for group in grouped(gaps)
    ]


def _for_an_officer(task: Task, user: User, day: date) -> Task:
    """Reword a task for an officer, who sends files instead of filling in forms."""
    kind = _TABLES.get(task.route)
    if kind is None:
        task = replace(task, route="uploads")
    elif kind in _FILE_ADVICE:
        task = replace(task, advice=_(_FILE_ADVICE[kind]))
    lacks = [replace(lack, model="") for lack in task.lacks]
    # Before the first positions, the day is only the desk's guess, and the file may give another.
    book = book_upload(user, day=day if task.can_start and kind != "accounts" else None)
    if book and kind != "capital":
        return replace(task, lacks=lacks, link=Link(_("Upload a book"), book))
    url = upload_address(user, kind, day=day) if kind else ""
    return replace(task, lacks=lacks, link=Link(_("Upload a file"), url) if url else None)
