from importlib import import_module
from typing import Any, ClassVar

from axes.utils import reset
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_static.models import StaticDevice
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.access import second_factor
from accounts.access.models import SecondFactorRule
from accounts.models import User
from tabular.web.actions import Action, report
from tabular.web.admin import Admin

# Roles replace groups, and these pages would show the secrets of second factors.
import_module("django_otp.plugins.otp_static.admin")
import_module("django_otp.plugins.otp_totp.admin")
admin.site.unregister([Group, StaticDevice, TOTPDevice])

admin.site.register(SecondFactorRule, Admin)

_PERSON = (_("Person"), {"fields": ["first_name", "last_name", "email", "language"]})
_RIGHTS = (_("Rights"), {"fields": ["role", "participant", "is_superuser", "is_active"]})


@admin.register(User)
class UserAdmin(Admin, auth_admin.UserAdmin[User]):
    list_display = ["username", "first_name", "last_name", "role", "participant", "is_active", "last_login"]
    list_filter = ["role", "participant", "is_active"]
    list_select_related = ["participant"]
    filter_horizontal = []
    add_form_template = None  # Django's template promises a second step, and there is none.
    fieldsets: ClassVar[Any] = [(None, {"fields": ["username", "password"]}), _PERSON, _RIGHTS]
    add_fieldsets: Any = [(None, {"fields": ["username", "password1", "password2"]}), _PERSON, _RIGHTS]
    actions = ["unlock", "remove_second_factor"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Refuse deletion. Someone who leaves is made inactive instead, so that the audit trail still names them."""
        return False

    def log_change(self, request: HttpRequest, obj: User, message: Any) -> Any:
        if "password1" in request.POST:  # A user's history leaves the password out.
            report(Action.PASSWORD_CHANGED, request.user, obj)

    @admin.action(description=_("Unlock after failed sign-ins"), permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            reset(username=user.username)
            report(Action.UNLOCKED, request.user, user)
        self.message_user(request, _("They can sign in again."))

    @admin.action(description=_("Remove the second factor"), permissions=["change"])
    def remove_second_factor(self, request: Any, users: QuerySet[User]) -> None:
        for user in users:
            second_factor.remove(user, request.user)
        self.message_user(request, _("Their second factors have been removed."))
