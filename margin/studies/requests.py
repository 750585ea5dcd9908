"""Asking for a study. Pages and the API both come here. Moves and rates are in per cent."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.jobs import enqueue
from accounts.models import Account, Participant, User
from accounts.positions.snapshots import current_snapshots
from accounts.scoping import in_scope
from margin.pages.standings import account_results, capital_results, doubts_of
from margin.rulebooks.in_force import rulebook_on
from margin.rulebooks.models import ParameterValue
from margin.rules.rulebook import Rulebook
from margin.rules.storage import number_text
from margin.runs.planning import ACCOUNTS_A_CHUNK
from margin.studies import tasks
from margin.studies.figures import rules_to_json
from margin.studies.models import Part, Study
from margin.studies.replays import EPISODES, moves_between
from margin.studies.shocks import GENERAL_MOVES
from rates.models import Underlying
from tabular.batches import batches

LEAST_MOVE, GREATEST_MOVE = Decimal(-99), Decimal(1000)
MOST_RUNNING = 3


def request_stress(
    user: User,
    date: date,
    *,
    title: str = "",
    participant: Participant | None = None,
    moves: Mapping[str, Decimal] | None = None,
    episode: str = "",
    replay_from: date | None = None,
    replay_to: date | None = None,
    **general: Decimal | None,
) -> Study:
    """Start a stress test. `general` takes the names of `GENERAL_MOVES`.

    A symbol's own move prevails over its replayed one.
    """
    if episode:
        if replay_from or replay_to:
            raise ValidationError({"episode": _("Choose an episode or two dates, not both.")})
        replay_from, replay_to = EPISODES[episode].first, EPISODES[episode].last
    own = _replayed(replay_from, replay_to) | _checked_moves(moves or {}, user)
    shock: dict[str, Any] = {name: number_text(move) for name in GENERAL_MOVES if (move := general.get(name))}
    if not shock and not own:
        raise ValidationError(_("Enter at least one move, or choose a period to replay."))
    shock["moves"] = {symbol: number_text(move) for symbol, move in own.items()}
    study = Study(kind=Study.Kind.STRESS, title=title, date=date, participant=participant, shock=shock)
    study.replay_from, study.replay_to = replay_from, replay_to
    return _start(study, user, rulebook_on(date))


def request_breaking_point(
    user: User,
    date: date,
    *,
    underlying: Underlying,
    title: str = "",
    participant: Participant | None = None,
    account: Account | None = None,
) -> Study:
    if account and participant and account.participant_id != participant.pk:
        raise ValidationError({"account": _("This account belongs to another participant.")})
    participant = account.participant if account else participant or user.participant
    if participant is None:
        raise ValidationError({"participant": _("Choose a participant.")})
    if underlying.owner_id not in (None, participant.pk):
        raise ValidationError({"underlying": _("This is another firm's own record.")})
    study = Study(kind=Study.Kind.BREAKING_POINT, title=title, date=date, participant=participant)
    study.account, study.underlying = account, underlying
    return _start(study, user, rulebook_on(date))


def request_impact(
    user: User,
    date: date,
    *,
    title: str = "",
    participant: Participant | None = None,
    before: str = "",
    after: str = "",
    parameters: Mapping[str, Decimal] | None = None,
) -> Study:
    """Start an impact study, which compares the book under two rulebooks.

    `before` is by default the rulebook in force, and `after` the same as `before`. `parameters` amend `after`.
    """
    first = rulebook_on(date, before)
    second = rulebook_on(date, after or first.name)
    second = second.with_parameters({name: _amended(second, name, value) for name, value in (parameters or {}).items()})
    if rules_to_json(first) == rules_to_json(second):
        raise ValidationError(_("The two sides are the same. Choose another rulebook, or change a parameter."))
    return _start(Study(kind=Study.Kind.IMPACT, title=title, date=date, participant=participant), user, first, second)


def discard(study: Study, user: User) -> None:
    if study.requested_by_id != user.pk and not user.is_superuser:
        raise PermissionDenied
    with transaction.atomic():
        # Its parts are taken first, as its workers take them, so that none is left writing to it.
        list(study.parts.select_for_update().order_by("pk").values_list("pk"))
        study.delete()


def _replayed(first: date | None, last: date | None) -> dict[str, Decimal]:
    if not first and not last:
        return {}
    if not first or not last or not 1900 < first.year <= last.year or last <= first:
        raise ValidationError({"replay_to": _("A replay needs two dates, the second after the first.")})
    if moves := moves_between(first, last):
        return moves
    cause = _("The desk has no closes for both %(first)s and %(last)s. Upload them first.")
    raise ValidationError(cause % {"first": first, "last": last})


def _checked_moves(moves: Mapping[str, Decimal], user: User) -> dict[str, Decimal]:
    symbols = Underlying.usable_by(user).values_list("symbol", flat=True)
    known = {symbol.upper(): symbol for symbol in symbols} if moves else {}
    if unknown := [symbol for symbol in moves if symbol.upper() not in known]:
        raise ValidationError({"moves": _("No underlying has the symbol “%(symbol)s”.") % {"symbol": unknown[0]}})
    return {known[symbol.upper()]: move for symbol, move in moves.items()}


def _amended(rulebook: Rulebook, name: str, value: Decimal) -> Decimal:
    """Return a parameter's new value for the engine, checked as a real amendment would be."""
    amendment = ParameterValue(rulebook=rulebook.name, parameter=name, value=value)
    try:
        amendment.clean()
    except ValidationError as error:
        title = _(rulebook.parameters[name].title) if name in rulebook.parameters else name
        raise ValidationError({"parameters": f"{title}: {error.messages[0]}"}) from error
    return amendment.engine_value


@transaction.atomic
def _start(study: Study, user: User, before: Rulebook, after: Rulebook | None = None) -> Study:
    if Study.unscoped.filter(requested_by=user, status=Study.Status.RUNNING).count() >= MOST_RUNNING:
        raise ValidationError(_("Several of your studies are still running. Wait for one to end, or delete it."))
    study.participant = study.participant or user.participant
    firms = Participant.visible_to(user).filter(pk__in=current_snapshots(study.date).values("participant"))
    if study.participant:
        firms = firms.filter(pk=study.participant.pk)
    if not firms.exists():
        raise ValidationError({"date": _("No positions have been received for this day.")})
    study.owner, study.requested_by = user.participant, user
    study.rules_before, study.rules_after = rules_to_json(before), rules_to_json(after or before)
    if study.account and study.account.is_client:
        results = account_results(user, study.date).filter(account=study.account)
    else:
        results = capital_results(user).filter(date=study.date, participant__in=firms)
    study.doubts = doubts_of(results) or None
    study.save()
    Part.unscoped.bulk_create(
        Part(study=study, participant_id=firm, accounts=accounts)
        for firm in firms.values_list("pk", flat=True)
        for accounts in _shares_of_work(study, firm)
    )
    enqueue(tasks.send_remaining_work, study.pk)
    return study


@in_scope
def _shares_of_work(study: Study, participant_id: int) -> list[list[int]]:
    if study.account and study.account.on(study.date).is_client:
        return [[study.account.pk]]
    ids = list(Account.scoped.order_by("pk").values_list("pk", flat=True))
    if study.kind == Study.Kind.BREAKING_POINT:
        return [ids]
    return list(batches(ids, ACCOUNTS_A_CHUNK)) or [[]]
