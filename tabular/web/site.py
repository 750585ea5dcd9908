"""The admin site, which shares the desk's sign-in."""

from typing import Any

from django.conf import settings
from django.contrib import admin
from django.contrib.admin import apps
from django.contrib.admin.views.autocomplete import AutocompleteJsonView
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from tabular.cells import fold
from tabular.web.formats import MISSING
from tabular.web.scoping import restrict, wider_choices


class _Choices(AutocompleteJsonView):
    model_admin: Any
    source_field: Any
    term: str

    def get_queryset(self) -> Any:
        rows = wider_choices(self.source_field.model, self.source_field.name)
        if rows is None:
            return super().get_queryset()
        return self.model_admin.get_search_results(self.request, restrict(rows, self.request.user), self.term)[0]

    def serialize_result(self, obj: Any, to_field_name: str) -> dict[str, str]:
        return {"id": str(getattr(obj, to_field_name)), "text": self.model_admin.choice_label(obj)}


class AdminSite(admin.AdminSite):
    site_header = site_title = "Margin Desk"
    index_title = _("Data entry")
    enable_nav_sidebar = False
    empty_value_display = MISSING

    def autocomplete_view(self, request: HttpRequest) -> Any:
        return _Choices.as_view(admin_site=self)(request)

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """Redirect to the desk's sign-in page, since the admin has no form of its own."""
        from django.contrib.auth.views import redirect_to_login  # It needs models, and this module loads first.

        if not request.user.is_authenticated:
            return redirect_to_login(request.GET.get("next", reverse("admin:index")))
        if not self.has_permission(request):
            raise PermissionDenied
        return redirect("admin:index")

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """The apps of `settings.ADMIN_FIRST_APPS`, then the others by name."""
        places = {label: place for place, label in enumerate(settings.ADMIN_FIRST_APPS)}
        found = super().get_app_list(request, app_label)
        for app in found:
            app["models"].sort(key=lambda model: fold(str(model["name"])))
        return sorted(found, key=lambda app: (places.get(app["app_label"], len(places)), fold(str(app["name"]))))

    def password_change(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        """Redirect to the desk's own page, which records the change in the audit trail."""
        return redirect("access:change-password")


class AdminConfig(apps.AdminConfig):
    default_site = "tabular.web.site.AdminSite"
