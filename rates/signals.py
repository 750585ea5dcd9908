"""How the market tells the desk that figures must be computed again."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, TypeVar

from django.db.models import Model
from django.db.models.signals import post_delete, post_save, pre_save
from django.dispatch import Signal

M = TypeVar("M", bound=Model)
_BEFORE = "_before_change"

market_changed = Signal()
# Sent with `underlying_id` once a pending update is stored. A higher layer hands it to a worker.
update_requested = Signal()
# Sent with `underlying` once its rates and those of its pairs are rebuilt.
rates_updated = Signal()
# Sent with `participant_id` and `among`, a query of series. A higher layer answers with the ids that the firm has held.
series_held = Signal()


def announce_market_change(
    first: date | None, last: date | None, *, underlyings: Iterable[int] = (), series: Iterable[int] = ()
) -> None:
    """Recompute, from `first` to `last`, the accounts that hold these underlyings (or anything on them) or series.

    `last=None` runs to the latest day. `first=None` is the latest day alone, for a record that no figure uses yet.
    A correction of data that has no date starts at `date.min`.
    """
    market_changed.send(None, first=first, last=last, underlyings=set(underlyings), series=set(series))


def on_change(model: type[M]) -> Callable[[Callable[[M], None]], Callable[[M], None]]:
    """Call the function with each row saved or deleted, and with what an edited row was before.

    Bulk writes send no signal: their author announces the change.
    """

    def connect(announce: Callable[[M], None]) -> Callable[[M], None]:
        def saved(instance: M, raw: bool, **_: Any) -> None:
            if not raw:
                for row in filter(None, (vars(instance).get(_BEFORE), instance)):
                    announce(row)

        def deleted(instance: M, **_: Any) -> None:
            announce(instance)

        pre_save.connect(_remember, sender=model)
        post_save.connect(saved, sender=model, weak=False)
        post_delete.connect(deleted, sender=model, weak=False)
        return announce

    return connect


def on_edit(model: type[M]) -> Callable[[Callable[[M, M], None]], Callable[[M, M], None]]:
    """Call the function with what an edited row was and what it is. It hears of no new or deleted row."""

    def connect(compare: Callable[[M, M], None]) -> Callable[[M, M], None]:
        def saved(instance: M, **_: Any) -> None:
            if before := vars(instance).get(_BEFORE):
                compare(before, instance)

        pre_save.connect(_remember, sender=model)
        post_save.connect(saved, sender=model, weak=False)
        return compare

    return connect


def _remember(sender: type[Model], instance: Model, raw: bool, **_: Any) -> None:
    """Keep the stored row on the instance, for all of the model's handlers. Django connects this once for a model."""
    is_stored = instance.pk is not None and not raw
    vars(instance)[_BEFORE] = sender._base_manager.filter(pk=instance.pk).first() if is_stored else None
