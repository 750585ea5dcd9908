"""How a result says that it rests on its firm's own records and prices."""

from typing import Any

from django.db.models import Count
from django.utils.translation import gettext as _

from accounts.own_market.labels import LABELS
from accounts.scoping import scope
from margin.runs.models import AccountResult, ParticipantResult
from tabular.web import formats


def named(result: AccountResult) -> list[str]:
    """Return the name of each own record that a result used, with the facts that the firm gave for it."""
    return [
        f"{each['name']} ({', '.join(str(LABELS[key]) for key in each['facts'])})" if each["facts"] else each["name"]
        for each in result.own_records or ()
    ]


def differences(result: AccountResult) -> list[str]:
    text = _("%(name)s: the desk's price is %(desk)s, and the firm's %(firm)s.")
    return [
        text % {"name": each["name"], "desk": formats.price(each["desk"]), "firm": formats.price(each["firm"])}
        for each in result.price_differences or ()
    ]


def counts(capital: ParticipantResult) -> dict[str, Any]:
    """Count the day's accounts `resting` on the firm's own records, and those `differing` from the desk on a price."""
    with scope(capital.participant_id):
        results = AccountResult.scoped.filter(date=capital.date, is_current=True)
    return results.aggregate(resting=Count("own_records"), differing=Count("price_differences"))
