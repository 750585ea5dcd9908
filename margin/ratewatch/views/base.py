"""What the pages of rates share."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from margin.ratewatch.links import page_of
from margin.ratewatch.reports.period import period
from tabular.web.forms import prepare
from tabular.web.navigation import Link
from tabular.web.pages import FormPage, Page
from tabular.web.tables import Column


class WithOptions(Page):
    """A page that reads its options from the address, and shows their form where a list shows its filters."""

    permission_required = "rates.view_computedrate"
    options_class: type[forms.Form]
    default_days = 0

    @cached_property
    def options_form(self) -> forms.Form:
        return prepare(self.options_class(self.request.GET), self.user)

    def option(self, name: str) -> Any:
        return self.options_form.cleaned_data.get(name) if self.options_form.is_valid() else None

    @cached_property
    def period(self) -> tuple[date, date]:
        return period(self.option("first"), self.option("last"), self.default_days)

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if not self.options_form.is_valid():
            # The page with its errors, and never a file of other figures than those asked for.
            return self.render_to_response(self.get_context_data())
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"filters": self.options_form}


def permitted(page: Page, *links: tuple[Any, str, str]) -> list[Link]:
    """Of these labels, addresses and permissions, the links that the page's user may follow."""
    return [Link(label, address) for label, address, permission in links if page.user.has_perm(permission)]


def series_column() -> Column:
    """Return the column of series, whose links keep the days and the rulebook that were asked for."""

    def address(record: Any, table: Any) -> str:
        asked = table.request.GET
        kept = {
            "first": asked.get("first"),
            "last": asked.get("last") or asked.get("date"),
            "rulebook": asked.get("rulebook"),
        }
        query = urlencode({name: value for name, value in kept.items() if value})
        return f"{page_of(record.subject)}?{query}".rstrip("?")

    return Column(accessor="series", verbose_name=_("Series"), linkify=address)


def under_rates() -> list[Link]:
    return [Link(_("Margin rates"), reverse("ratewatch:rates"))]


class Prefilled(FormPage):
    """A new row's form, with the values that a link gave in the address."""

    def get_form_kwargs(self) -> dict[str, Any]:
        options = super().get_form_kwargs()
        return options if "pk" in self.kwargs else options | {"initial": self.get_initial() | self.request.GET.dict()}

    def get_initial(self) -> dict[str, Any]:
        return {}
