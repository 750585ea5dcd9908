"""Telling the participants of a limit that is about to change (article 6651 C 3)."""

from datetime import date

from django.urls import reverse

from accounts.mail.outbox import send_once, users_with
from accounts.models import Role
from margin.limits.models import LimitNotice
from tabular.wording import Message


def announce_coming_notices(today: date) -> None:
    for notice in LimitNotice.objects.filter(effective_from__gt=today, limit__isnull=False):
        if notice.limit and notice.warns_from <= today:
            text = Message(
                "From {day}, the position limit for {subject} is {limit} contracts on one side of the market.",
                day=notice.effective_from,
                subject=notice.subject,
                limit=notice.limit,
            )
            send_once(
                f"limit notice {notice.pk} {notice.effective_from} {notice.limit}",
                users_with(Role.OFFICER),
                Message("A position limit changes on {day}", day=notice.effective_from),
                [text],
                f"{reverse('limits:schedule')}?date={notice.effective_from}",
            )
