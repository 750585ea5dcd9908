"""Issuing, checking and revoking API tokens. Only a digest of the secret is stored."""

import hashlib
import secrets
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from accounts.access.models import Token
from accounts.acting import acting
from accounts.models import Role, User
from tabular.locks import write_unless_busy
from tabular.web.actions import Action, report


def _digest(secret: str) -> str:
    """Hash a token's secret. A fast hash is enough: the secret is 256 random bits, not a password."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def issue(token: Token) -> str:
    """Save a new token and return its secret, which cannot be found again."""
    if (token.role == Role.OFFICER) != (token.participant_id is not None):
        raise ValidationError({"participant": _("An officer’s token has a participant, and no other token has one.")})
    if not token.is_within_owners_rights:
        raise ValidationError(_("A token cannot do more than its owner."))
    if not token.works:
        raise ValidationError({"expires_on": _("Choose a day after today.")})
    secret = f"md_{secrets.token_urlsafe(32)}"
    token.prefix, token.digest = secret[:9], _digest(secret)
    token.save()
    report(Action.ADDED, token.owner, token)
    return secret


@transaction.atomic
def revoke(token: Token, user: User) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        report(Action.REVOKED, user, token)


class TokenAuthentication(BaseAuthentication):
    """Authenticates a request by its header `Authorization: Bearer md_…`."""

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        today = timezone.localdate()
        token = Token.objects.select_related("owner").filter(digest=_digest(secret.strip())).first()
        if token is None or not token.works_on(today):
            raise AuthenticationFailed(_("This token is unknown, expired or revoked."))
        if token.is_read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied(_("This token can only read."))
        if token.last_used_on != today:
            write_unless_busy(lambda: Token.objects.filter(pk=token.pk).update(last_used_on=today))
        # For this request alone, an administrator is no more than the token's role.
        return acting(token.owner, {"role": token.role, "participant": token.participant_id}), token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
