from datetime import date
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from accounts.own_market.models import OwnQuote
from accounts.own_market.quotes import LASTING
from accounts.own_market.twins import Record, replace_twins
from accounts.signals import announce_book_change
from rates.models import Underlying
from rates.products.models import Product, Series
from rates.signals import on_change


@on_change(OwnQuote)
def quote_changed(quote: OwnQuote) -> None:
    last = None if quote.facts.keys() & LASTING.keys() else quote.date
    announce_book_change(quote.participant_id, quote.date, last)


@receiver(post_save, sender=Underlying)
@receiver(post_save, sender=Product)
@receiver(post_save, sender=Series)
def record_saved(instance: Record, created: bool, raw: bool, **_: Any) -> None:
    if raw:
        return
    if instance.owner_id is None:
        replace_twins({type(instance): {name: instance.serializable_value(name) for name in instance.named_by}})
    elif not created:
        announce_book_change(instance.owner_id, date.min, None)
