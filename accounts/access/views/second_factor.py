"""A user's own page, and the pages of the second factor."""

from base64 import b32encode
from collections.abc import Callable
from textwrap import wrap
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib import messages
from django.contrib.auth.views import RedirectURLMixin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.access import second_factor
from accounts.access.views.signing import UNDER_PROFILE
from tabular.web.navigation import Link
from tabular.web.pages import FormPage, Page


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none", "autofocus": True}),
    )

    def __init__(self, *, accept: Callable[[str], Any], **options: Any) -> None:
        super().__init__(**options)
        self.accept = accept

    def clean_code(self) -> Any:
        """Check the code here, outside the page's transaction, so that a failure stays counted."""
        device = self.accept(self.cleaned_data["code"].replace(" ", "").lower())
        if not device:
            raise forms.ValidationError(_("This code is wrong or already used. Wait a moment, then try the next one."))
        return device


class Profile(Page):
    permission_required = ()
    template_name = "access/profile.html"
    title = _("Your profile")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            is_set_up=second_factor.is_set_up(self.user), is_required=second_factor.is_required(self.user), **kwargs
        )


class _CodePage(FormPage):
    permission_required = ()
    form_class = CodeForm
    submit_label = _("Verify")

    def accept(self, code: str) -> Any:
        return second_factor.check(self.user, code)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"accept": self.accept}


class EnterCode(RedirectURLMixin, _CodePage):
    title = _("Enter your code")
    description = _("The six digits from your authenticator app, or one of your recovery codes.")
    success_message = ""
    next_page = "/"

    def save(self, form: CodeForm) -> str:
        self.request.session.cycle_key()
        django_otp.login(self.request, form.cleaned_data["code"])
        return self.get_success_url()


class SetUp(_CodePage):
    title = _("Set up a second factor")
    template_name = "access/set_up.html"

    def get_breadcrumbs(self) -> list[Link]:
        return [] if hasattr(self.request, "awaits_second_factor") else UNDER_PROFILE

    @cached_property
    def device(self) -> Any:
        return second_factor.pending_device(self.user)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if second_factor.is_set_up(self.user):
            messages.info(request, _("Your second factor is already set up."))
            return redirect("access:profile")
        return super().dispatch(request, *args, **kwargs)

    def accept(self, code: str) -> Any:
        return self.device.verify_token(code) and self.device

    def form_valid(self, form: Any) -> HttpResponse:
        codes = second_factor.confirm(self.device)
        django_otp.login(self.request, self.device)
        return render(self.request, "access/recovery_codes.html", {"title": _("Your recovery codes"), "codes": codes})

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            picture=segno.make(self.device.config_url).svg_data_uri(scale=4, light="#fff"),
            key=" ".join(wrap(b32encode(self.device.bin_key).decode(), 4)),
            **kwargs,
        )


class Remove(_CodePage):
    title = submit_label = _("Remove your second factor")
    description = EnterCode.description
    success_message = _("Your second factor has been removed.")

    def get_breadcrumbs(self) -> list[Link]:
        return UNDER_PROFILE

    def save(self, form: CodeForm) -> str:
        if second_factor.is_required(self.user):
            raise PermissionDenied
        second_factor.remove(self.user, self.user)
        return reverse("access:profile")
