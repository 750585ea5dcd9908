"""Making a firm's own records and prices the desk's."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.own_market.models import OwnQuote
from accounts.own_market.publishing import publish
from accounts.own_market.twins import Record, are_twins, namesake_of, replace, replace_twins
from accounts.scoping import in_scope
from accounts.signals import announce_book_change
from rates.models import AssetClass, Underlying
from rates.products.models import Product, Series
from tabular.web import actions

__all__ = ["MOST_AT_ONCE", "PERMISSION", "Outcome", "adopt", "replace_twins"]

PERMISSION = "own_market.adopt_ownquote"
MOST_AT_ONCE = 500

_RESTS_ON = {Underlying: ("currency",), Product: ("underlying", "against", "futures"), Series: ("product", "future")}


@dataclass
class Outcome:
    adopted: int = 0
    refused: list[tuple[str, str]] = field(default_factory=list)  # each name, with the cause


@transaction.atomic
def adopt(rows: Iterable[Record | OwnQuote], user: User) -> Outcome:
    """Make these own records the desk's, with the own records that they rest on.

    One that is refused changes nothing, and does not stop the others.
    """
    outcome, firms = Outcome(), set()
    # Read before the first is adopted, since that may replace the others.
    chosen = [(str(row), row, _subject_of(row)) for row in rows]
    for name, row, subject in chosen:
        try:
            with transaction.atomic():
                if subject.owner_id:
                    _adopt_record(subject)
                elif not (isinstance(row, OwnQuote) and publish([row], is_new=False)):
                    raise ValidationError(_("The desk already has all that it could take from this row."))
                actions.report(actions.Action.APPROVED, user, name, _("Adopted from a firm's own records."))
        except ValidationError as error:
            outcome.refused.append((name, " ".join(error.messages)))
        else:
            outcome.adopted += 1
            firms.add(subject.owner_id)
    for participant_id in sorted(filter(None, firms)):
        announce_book_change(participant_id, date.min, None)
    return outcome


def _subject_of(row: Record | OwnQuote) -> Record:
    subject = (row.series or row.underlying) if isinstance(row, OwnQuote) else row
    assert subject is not None
    return subject


def _adopt_record(chosen: Record) -> None:
    own: QuerySet[Any] = type(chosen).everyones.filter(pk=chosen.pk, owner__isnull=False)
    if (row := own.select_for_update().first()) is None:
        return
    firm = row.owner_id
    for other in _rests_on(row):
        _adopt_record(other)
    # Once what it rests on is the desk's, a twin may have replaced it.
    if (row := own.first()) is None:
        return
    if twin := namesake_of(row):
        if not are_twins(row, twin):
            raise ValidationError(_("The desk has %(name)s already, with other terms.") % {"name": twin})
        replace(row, twin)
    else:
        row.owner = None
        if isinstance(row, Underlying):
            row.name_en = row.name_en or row.symbol
        row.full_clean()
        row.save()
    publish(_quotes_of(twin or row, firm), is_new=twin is None)


def _rests_on(row: Any) -> list[Record]:
    others = [getattr(row, name) for name in _RESTS_ON[type(row)]]
    if isinstance(row, Underlying) and row.asset_class == AssetClass.INDEX_UNIT:
        followed = {quote.facts.get("index") for quote in _quotes_of(row, row.owner_id)} - {None}
        others += Underlying.everyones.filter(owner=row.owner_id, symbol__in=followed, asset_class=AssetClass.INDEX)
    return [other for other in others if other and other.owner_id]


@in_scope
def _quotes_of(row: Record, participant_id: int | None) -> list[OwnQuote]:
    if isinstance(row, Product):
        return []
    subject = "series" if isinstance(row, Series) else "underlying"
    quotes = OwnQuote.scoped.filter(**{subject: row})
    return list(quotes.select_related(subject).order_by("date"))
