"""The ways to a participant's data: `visible_to` for a person, and `scoped` for a task or a service."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from enum import Enum, auto
from functools import wraps
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias, TypeVar, cast

from django.contrib.auth.models import AnonymousUser
from django.db import models

if TYPE_CHECKING:
    from accounts.models import User

Asker: TypeAlias = "User | AnonymousUser"
_Row = TypeVar("_Row", bound="Scoped")
_Service = TypeVar("_Service", bound=Callable[..., Any])


class ScopeError(RuntimeError):
    """Code asked for a participant's rows without saying whose."""


class _Reach(Enum):
    NOTHING = auto()
    EVERY_FIRM = auto()


_current: ContextVar[int | _Reach | None] = ContextVar("scope", default=_Reach.NOTHING)


@contextmanager
def _entered(reach: int | _Reach | None) -> Iterator[None]:
    token = _current.set(reach)
    try:
        yield
    finally:
        _current.reset(token)


def scope(participant_id: int | None) -> AbstractContextManager[None]:
    """Limit `Model.scoped` to one participant's rows. None gives the rows of no firm, such as a market finding.

    Do not yield inside the block, since the caller would then run in this scope. Give a generator `@in_scope`.
    """
    return _entered(participant_id)


@contextmanager
def across_firms() -> Iterator[None]:
    """Let `Model.scoped` give every firm's rows, for work on the whole book. It also decorates a function."""
    with _entered(_Reach.EVERY_FIRM):
        yield


def no_scope() -> AbstractContextManager[None]:
    """Leave the current scope, so that `Model.scoped` raises until another is entered."""
    return _entered(_Reach.NOTHING)


def in_scope(service: _Service) -> _Service:
    """Run a function in the scope of its `participant_id` argument. A generator leaves the scope at each yield."""
    position = list(inspect.signature(service).parameters).index("participant_id")

    def participant(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        return args[position] if position < len(args) else kwargs["participant_id"]

    def call(*args: Any, **kwargs: Any) -> Any:
        with scope(participant(args, kwargs)):
            return service(*args, **kwargs)

    def generate(*args: Any, **kwargs: Any) -> Iterator[Any]:
        items, participant_id = service(*args, **kwargs), participant(args, kwargs)
        while True:
            with scope(participant_id):
                try:
                    item = next(items)
                except StopIteration:
                    return
            yield item

    return cast(_Service, wraps(service)(generate if inspect.isgeneratorfunction(service) else call))


class ScopedManager(models.Manager[_Row]):
    """Gives the rows of the current scope. A queryset keeps the scope in which it was made, wherever it is read."""

    def get_queryset(self) -> models.QuerySet[_Row]:
        reach = _current.get()
        if reach is _Reach.NOTHING:
            raise ScopeError(f"{self.model.__name__}.scoped needs `scope(participant_id)` or `across_firms()`.")
        rows = self.model.unscoped.all()
        return rows if reach is _Reach.EVERY_FIRM else rows.filter(self.model.scope_filter(reach))


class Scoped(models.Model):
    """A row that belongs to a participant.

    There is no `objects`. Whatever answers a person calls `visible_to`. Tasks and services enter a scope and say
    `scoped`. `unscoped` is for Django itself, and for a single query that crosses firms.
    """

    participant_path: ClassVar[str] = "participant"

    # The first manager is Django's default, which relations, forms and the admin use outside any scope.
    unscoped: ClassVar[models.Manager[Self]] = models.Manager()
    scoped: ClassVar[models.Manager[Self]] = ScopedManager()

    class Meta:
        abstract = True

    @classmethod
    def scope_filter(cls, participant_id: int | None) -> models.Q:
        """Select the rows that work for this participant may read."""
        return models.Q(**{cls.participant_path: participant_id})

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = cls.unscoped.all()
        if isinstance(user, AnonymousUser) or not user.is_active:
            return rows.none()
        if user.participant_id is not None:
            return rows.filter(**{cls.participant_path: user.participant_id})
        return rows if user.sees_every_participant else rows.none()
