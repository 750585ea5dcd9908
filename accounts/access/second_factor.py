"""Codes from an authenticator app (TOTP), with single-use recovery codes."""

import re

import django_otp
from django.db import transaction
from django_otp.models import Device
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.access.models import ADMINISTRATOR, SecondFactorRule
from accounts.models import User
from tabular.web.actions import Action, report

RECOVERY_CODES = 8


def is_set_up(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def is_required(user: User) -> bool:
    return SecondFactorRule.objects.filter(role__in=[user.role, ADMINISTRATOR if user.is_superuser else ""]).exists()


def pending_device(user: User) -> TOTPDevice:
    """Return the user's unconfirmed device, creating it once, so that its secret stays the same during setup."""
    pending = TOTPDevice.objects.filter(user=user, confirmed=False).first()
    return pending or TOTPDevice.objects.create(user=user, confirmed=False)


@transaction.atomic
def confirm(device: TOTPDevice) -> list[str]:
    """Turn the second factor on, and return the recovery codes."""
    TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)
    recovery = StaticDevice.objects.create(user=device.user)
    codes = [recovery.token_set.create(token=StaticToken.random_token()).token for _ in range(RECOVERY_CODES)]
    report(Action.SECOND_FACTOR_ADDED, device.user)
    return codes


def check(user: User, code: str) -> Device | None:
    """Return the device that accepts this code, and use the code up. Each failure doubles the wait for another try."""
    kind = TOTPDevice if re.fullmatch("[0-9]{6}", code) else StaticDevice
    device = kind.objects.filter(user=user, confirmed=True).first()
    accepted = device and django_otp.verify_token(user, device.persistent_id, code)
    if not accepted:
        report(Action.SIGN_IN_FAILED, user)
    return accepted


@transaction.atomic
def remove(user: User, by: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()
    report(Action.SECOND_FACTOR_REMOVED, by, user)
