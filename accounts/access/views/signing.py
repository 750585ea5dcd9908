"""Signing in, and choosing a password or a language."""

from hashlib import sha256
from typing import Any, cast

from axes.utils import reset as unlock
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.i18n import set_language

from accounts.models import User
from tabular.web.actions import Action, report
from tabular.web.navigation import Link

UNDER_PROFILE = [Link(_("Your profile"), cast(str, reverse_lazy("access:profile")))]


class _PasswordPage(SuccessMessageMixin[Any]):
    template_name: Any = "web/form.html"
    success_url: Any = reverse_lazy("access:sign-in")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"label_suffix": ""}  # type: ignore[misc, no-any-return]


class SignIn(_PasswordPage, auth.LoginView):
    template_name = "access/sign_in.html"
    extra_context = {"title": _("Sign in")}
    submit_label = _("Sign in")


class ChangePassword(_PasswordPage, auth.PasswordChangeView):
    title = submit_label = _("Change your password")
    extra_context = {"breadcrumbs": UNDER_PROFILE}
    success_url = reverse_lazy("access:profile")
    success_message = _("Your password has been changed, and your other sessions have ended.")

    def form_valid(self, form: Any) -> HttpResponse:
        report(Action.PASSWORD_CHANGED, form.user)
        return super().form_valid(form)


class AskForReset(_PasswordPage, auth.PasswordResetView):
    title = _("Reset your password")
    template_name = "access/ask_for_reset.html"
    extra_context = {"description": _("Enter the address of your user account, and the desk sends you a link.")}
    submit_label = _("Send the link")
    subject_template_name = "access/reset_subject.txt"
    email_template_name = "access/reset_message.txt"
    success_message = _("If that address belongs to a user, a link is on its way. It works once, within an hour.")

    @property
    def extra_email_context(self) -> dict[str, str]:
        return {"site_url": settings.SITE_URL.rstrip("/")}

    def form_valid(self, form: Any) -> HttpResponse:
        """Send the reset link, at most once a minute to an address, so that a stranger cannot flood it.

        The answer is the same whether or not a message was sent.
        """
        address = sha256(form.cleaned_data["email"].casefold().encode()).hexdigest()
        if cache.add(f"password-reset:{address}", True, timeout=60):
            return super().form_valid(form)
        messages.success(self.request, self.success_message)
        return HttpResponseRedirect(self.get_success_url())


class Reset(_PasswordPage, auth.PasswordResetConfirmView):
    template_name = "access/reset.html"
    title = _("Choose a new password")
    submit_label = _("Change your password")
    success_message = _("Your password has been changed. You can sign in.")

    def form_valid(self, form: Any) -> HttpResponse:
        report(Action.PASSWORD_CHANGED, form.user)
        unlock(username=form.user.get_username())
        return super().form_valid(form)


@login_not_required
def switch_language(request: HttpRequest) -> HttpResponse:
    """Set the language of this browser, and of the signed-in user's e-mails."""
    language = request.POST.get("language")
    if language not in dict(settings.LANGUAGES):
        return HttpResponseRedirect("/")
    if request.user.is_authenticated:
        User.objects.filter(pk=request.user.pk).update(language=language)
    return set_language(request)
