from unittest.mock import patch

from django.core import mail

from accounts.mail.models import Mail
from accounts.mail.outbox import send_once
from accounts.mail.tasks import deliver
from tabular.wording import Message, Money


def send(desk, user, name="Alpha"):
    with desk.working():
        send_once("key", [user], Message("About {name}", name=name), [Message("{sum}", sum=Money("1234.50"))], "/here/")


def test_a_mail_is_sent_once_in_its_readers_language(desk):
    for _ in range(2):
        send(desk, desk.user("regulator", language="fr"))
    deliver()
    [letter] = mail.outbox
    assert letter.body.split() == ["1", "234,50", "$", "http://127.0.0.1:8000/here/"]


def test_a_name_cannot_add_a_header(desk):
    send(desk, desk.user("regulator"), "Alpha\r\nBcc: someone@example.org")
    assert mail.outbox[0].subject == "About Alpha Bcc: someone@example.org"
    assert mail.outbox[0].recipients() == ["regulator@example.org"]


def test_a_mail_waits_while_the_server_is_down(desk):
    with patch("django.core.mail.EmailMessage.send", side_effect=ConnectionRefusedError):
        send(desk, desk.user("regulator"))
    assert "ConnectionRefusedError" in Mail.unscoped.get(sent_at=None).error
    deliver()
    assert len(mail.outbox) == 1
    assert not Mail.unscoped.filter(sent_at=None).exists()


def test_a_waiting_mail_does_not_go_to_a_user_made_inactive_since(desk):
    leaver, stayer = desk.user("regulator"), desk.user("clerk")
    with patch("django.core.mail.EmailMessage.send", side_effect=ConnectionRefusedError):
        send(desk, leaver)
        send(desk, stayer)
    leaver.is_active = False
    leaver.save()
    deliver()
    assert [letter.to for letter in mail.outbox] == [[stayer.email]]
    assert not Mail.unscoped.filter(sent_at=None).exists()
