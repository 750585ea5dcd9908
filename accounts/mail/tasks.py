import hashlib
import logging
import smtplib

from celery import shared_task
from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import timezone

from accounts.mail.models import Mail

logger = logging.getLogger(__name__)

_REFUSED = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


@shared_task
def deliver() -> None:
    """Send what waits. A mail that is refused holds back no other; a server that is down is tried again later."""
    waiting = Mail.unscoped.filter(sent_at=None)
    waiting.filter(recipient__is_active=False).delete()  # These users lost their access while the mail waited.
    for mail_id in waiting.order_by("pk").values_list("pk", flat=True):
        with transaction.atomic():
            mail = waiting.select_for_update(skip_locked=True).filter(pk=mail_id).first()
            if mail is None:
                continue
            try:
                _message(mail).send()
            except (OSError, ValueError) as error:
                logger.warning("Mail %s was not sent: %r", mail_id, error)
                waiting.filter(pk=mail_id).update(error=repr(error))
                if not isinstance(error, _REFUSED):
                    return
            else:
                waiting.filter(pk=mail_id).update(sent_at=timezone.now(), error="")


def _message(mail: Mail) -> EmailMessage:
    # If a worker dies between sending and recording, the second copy has the same identity.
    identity = hashlib.sha256(f"{mail.pk} {mail.created_at}".encode()).hexdigest()[:32]
    return EmailMessage(
        mail.subject, mail.body, to=[mail.recipient.email], headers={"Message-ID": f"<{identity}@margindesk>"}
    )
