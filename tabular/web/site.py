"""The admin site, which shares the desk's sign-in."""

from typing import Any

from django.contrib import admin
from django.contrib.admin import apps
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _


class AdminSite(admin.AdminSite):
    site_header = site_title = "Margin Desk"
    index_title = _("Data entry")
    enable_nav_sidebar = False

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """The admin's own form would skip the second factor. Only those already signed in reach this."""
        if not self.has_permission(request):
            raise PermissionDenied
        return redirect("admin:index")

    def get_urls(self) -> list[Any]:
        urls = super().get_urls()
        for url in urls:  # Strangers go straight to the desk's sign-in.
            vars(getattr(url, "callback", None) or url).pop("login_url", None)
        return urls


class AdminConfig(apps.AdminConfig):
    default_site = "tabular.web.site.AdminSite"
