"""Replacing a firm's own record by its twin: the desk's record of the same name and terms."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from accounts.own_market.models import OwnQuote
from accounts.scoping import scope
from accounts.signals import announce_book_change
from rates.models import Underlying
from rates.models.ownership import OF_A_FIRM
from rates.products.futures import futures_behind
from rates.products.models import ClearingHouse, Product, Series

Record: TypeAlias = Underlying | Product | Series

# Each kind rests only on itself and on those before it.
MODELS: tuple[type[Record], ...] = (Underlying, Product, Series)

# Futures have no strike, and in SQL one null does not equal another.
_LEVEL = Coalesce("strike", Decimal(0))
_OF_PRODUCTS = ("kind", "underlying_id", "unit", "clearing_house", "against_id", "is_sponsored", "futures_id")
_MORE_BY_KIND: dict[str, tuple[str, ...]] = {
    Product.Kind.OPTION: ("style", "settlement"),
    Product.Kind.FUTURE: ("futures_exchange",),
}


def namesake_of(row: Record) -> Any:
    """The desk's row of the same name, if there is one."""
    return type(row).objects.filter(**{name: row.serializable_value(name) for name in row.named_by}).first()


def are_twins(own: Record, desks: Any) -> bool:
    """Whether two namesakes have the same terms."""
    if isinstance(own, Series):
        month = futures_behind([desks]).get(desks.pk) if own.future_id else None
        return month in (None, own.future_id)
    terms = ("asset_class", "currency_id") if isinstance(own, Underlying) else _OF_PRODUCTS
    more = _MORE_BY_KIND.get(own.kind, ()) if isinstance(own, Product) else ()
    return all(getattr(own, name) == getattr(desks, name) for name in (*terms, *more))


@transaction.atomic
def replace_twins(among: dict[type[Record], dict[str, Any]] | None = None) -> int:
    """Replace each own record of which the desk has a twin, and return how many. Three queries if there is none.

    `among` gives filters under which to look first: if they find nothing, nothing else is read.
    """
    if among and not any(_with_namesakes(model).filter(**name).exists() for model, name in among.items()):
        return 0
    owners = []
    for model in MODELS:
        # A currency comes before what is priced in it, and futures before the options on them.
        while replaced := list(_replace_some(model)):
            owners += replaced
    for participant_id in sorted(set(owners)):
        announce_book_change(participant_id, date.min, None)
    return len(owners)


def _with_namesakes(model: Any) -> QuerySet[Any]:
    own: QuerySet[Any] = model.everyones.filter(OF_A_FIRM).order_by("pk")
    if model is Series:
        # To hold a series over the counter is to see its prices, so only a clerk may give a firm the desk's.
        own = own.exclude(product__clearing_house=ClearingHouse.OVER_THE_COUNTER).alias(level=_LEVEL)
        name = {field: OuterRef(field) for field in ("product", "expiry", "kind", "level")}
        desks: QuerySet[Any] = Series.objects.alias(level=_LEVEL).filter(**name)
    else:
        desks = model.objects.filter(symbol=OuterRef("symbol"))
    found: QuerySet[Any] = own.filter(Exists(desks)).annotate(namesake=Subquery(desks.order_by().values("pk")[:1]))
    return found


def _replace_some(model: type[Record]) -> Iterator[int]:
    """Replace each own row of this model that has a twin, and yield its owner's id."""
    own = list(_with_namesakes(model).select_for_update(of=["self"]))
    desks = model.objects.in_bulk([row.namesake for row in own])
    for row in own:
        if are_twins(row, desks[row.namesake]):
            yield row.owner_id
            replace(row, desks[row.namesake])


def replace(own: Record, twin: Record) -> None:
    """Point everything that names an own record at its twin, and delete the record. The caller announces the change."""
    for relation in own._meta.get_fields(include_hidden=True):
        field: Any = getattr(relation, "field", None)
        # A row's history has no constraint, and stays as it was written.
        if relation.one_to_many and field.db_constraint:
            rows = field.model._base_manager.filter(**{field.name: own.pk})
            if not _updated(rows, field.name, twin):
                for row in rows:
                    if not _updated(rows.filter(pk=row.pk), field.name, twin):
                        _merge(row, field.name, twin)
    gone: Any = type(own).everyones.get(pk=own.pk)
    # No user is recorded: the audit trail of whoever set this off would name another firm's record.
    gone._history_user = None
    gone.delete()


def _updated(rows: QuerySet[Any], name: str, twin: Record) -> bool:
    if not rows.exists():
        return True
    try:
        with transaction.atomic():
            rows.update(**{name: twin})
    except IntegrityError:
        return False
    return True


def _merge(row: Any, name: str, twin: Record) -> None:
    """Merge a row into the like one that the firm already has for the twin, which prevails."""
    setattr(row, name, twin)
    if isinstance(row, OwnQuote):
        key = {field: getattr(row, field) for field in ("participant", "date", "underlying", "series")}
        with scope(row.participant_id):
            kept = OwnQuote.scoped.get(**key)
        kept.facts = row.facts | kept.facts
        kept.save()
    elif isinstance(row, Underlying | Series):
        fields = Series.named_by if isinstance(row, Series) else ("symbol", "asset_class", "currency")
        key = {field: row.serializable_value(field) for field in ("owner", *fields)}
        replace(row, type(row).everyones.get(**key))
        return
    row.delete()
