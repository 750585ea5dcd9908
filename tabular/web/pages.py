"""Base classes of pages. Each needs a permission, and shows only the rows that its user may see."""

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib import messages
from django.contrib.auth.mixins import PermissionRequiredMixin
from django.core.exceptions import BadRequest, ValidationError
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_lazy
from django.views.generic import TemplateView

from tabular.web.forms import prepare
from tabular.web.navigation import Link
from tabular.web.scoping import permission, visible

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Page(PermissionRequiredMixin, TemplateView):
    """A page that needs `permission_required`, or else the permission to view its `model`."""

    model: type[Model] | None = None
    title: "StrOrPromise" = ""
    description: "StrOrPromise" = ""

    @property
    def user(self) -> Any:
        """Return the request's user, who is always signed in."""
        return self.request.user

    def get_permission_required(self) -> Sequence[str]:
        if self.permission_required is None and self.model:
            return [permission(self.model, "view")]
        return super().get_permission_required()

    def get_queryset(self) -> QuerySet[Any]:
        assert self.model, "A page that shows rows names its model."
        return visible(self.model, self.request.user)

    @cached_property
    def object(self) -> Any:
        """The row that `<int:pk>` names in the address. One that the user may not see is not found."""
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def get_title(self) -> "StrOrPromise":
        return self.title or (capfirst(self.model._meta.verbose_name_plural) if self.model else None) or ""

    def get_breadcrumbs(self) -> list[Link]:
        """The pages above this one."""
        return []

    def get_actions(self) -> list[Link]:
        """Buttons beside the title."""
        return []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            title=self.get_title(),
            description=self.description,
            breadcrumbs=self.get_breadcrumbs(),
            actions=self.get_actions(),
            **kwargs,
        )


class DetailPage(Page):
    """One row, given to the template as `object`."""

    def get_title(self) -> "StrOrPromise":
        return self.title or str(self.object)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(object=self.object, **kwargs)


class Dated(Page):
    """A page as of `?date=`, with a date picker beside its title. Put it first among the bases."""

    def default_date(self) -> datetime.date:
        return timezone.localdate()

    def neighbours(self) -> tuple[datetime.date | None, datetime.date | None]:
        """The days that the picker's arrows step back and forward to."""
        return None, None

    @cached_property
    def date(self) -> datetime.date:
        text = self.request.GET.get("date")
        if not text:
            return self.default_date()
        try:
            date = datetime.date.fromisoformat(text)
        except ValueError:
            date = datetime.date.min
        if not 1900 < date.year < 2200:
            raise BadRequest(gettext("The date in the address is not valid. Write it as 2005-10-21."))
        return date

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        before, after = self.neighbours()
        return super().get_context_data(
            date=self.date, picked_date=self.date, day_before=before, day_after=after, **kwargs
        )


class FormPage(Page):
    """A form and what it does. `save` runs in a transaction; a `ValidationError` from it is shown on the form."""

    template_name = "web/form.html"
    form_class: type[forms.BaseForm] = forms.Form
    submit_label: "StrOrPromise" = gettext_lazy("Save")
    success_message: "StrOrPromise" = gettext_lazy("Saved.")

    def get_permission_required(self) -> Sequence[str]:
        if self.permission_required is None and self.model:
            return [permission(self.model, "change" if "pk" in self.kwargs else "add")]
        return super().get_permission_required()

    def get_form_kwargs(self) -> dict[str, Any]:
        options: dict[str, Any] = {}
        if self.request.method == "POST":
            options |= {"data": self.request.POST, "files": self.request.FILES}
        if self.model and "pk" in self.kwargs:
            row = self.object  # Found, or not, before anything is shown or done.
            if issubclass(self.form_class, forms.ModelForm) and self.form_class._meta.model is self.model:
                options["instance"] = row
        return options

    def get_form(self) -> forms.BaseForm:
        return prepare(self.form_class(**self.get_form_kwargs()), self.request.user)

    def save(self, form: Any) -> str:
        """Do the work, and return the address to go to."""
        return str(form.save().get_absolute_url())

    def form_valid(self, form: Any) -> HttpResponse:
        address = self.save(form)
        messages.success(self.request, str(self.success_message))
        return HttpResponseRedirect(address)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=self.get_form()))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.get_form()
        if form.is_valid():
            try:
                with transaction.atomic():
                    return self.form_valid(form)
            except ValidationError as error:
                _report(form, error)
        return self.render_to_response(self.get_context_data(form=form))


def _report(form: forms.BaseForm, error: ValidationError) -> None:
    for field, errors in error.update_error_dict({}).items():
        form.add_error(field if field in form.fields else None, ValidationError(errors))
