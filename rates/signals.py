"""How the market tells the desk that figures must be computed again."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, TypeVar

from django.db.models import Model
from django.db.models.signals import post_delete, post_save, pre_save
from django.dispatch import Signal

M = TypeVar("M", bound=Model)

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

    `last=None` runs to the latest day. `first=None` is the latest day alone, for data that has no date.
    """
    market_changed.send(None, first=first, last=last, underlyings=set(underlyings), series=set(series))


def on_change(model: type[M]) -> Callable[[Callable[[M], None]], Callable[[M], None]]:
    """Call the function with each row saved or deleted, and with what an edited row was before.

    Bulk writes send no signal: their author announces the change.
    """

    def connect(announce: Callable[[M], None]) -> Callable[[M], None]:
        def remember(instance: M, raw: bool, **_: Any) -> None:
            if instance.pk is not None and not raw:
                vars(instance)["_before_change"] = model._base_manager.filter(pk=instance.pk).first()

        def changed(instance: M, raw: bool = False, **_: Any) -> None:
            before = vars(instance).pop("_before_change", None)
            if not raw:
                for row in filter(None, (before, instance)):
                    announce(row)

        pre_save.connect(remember, sender=model, weak=False)
        post_save.connect(changed, sender=model, weak=False)
        post_delete.connect(changed, sender=model, weak=False)
        return announce

    return connect
