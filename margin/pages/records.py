from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from margin.pages.base import FirmList
from tabular.web.navigation import Link
from tabular.web.scoping import permission


class RecordList(FirmList):
    """An input table, with the ways to add to it that the user has."""

    related: Sequence[str] = ()
    upload_kind = ""

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows.select_related(*self.related) if self.related else rows

    def get_actions(self) -> list[Link]:
        assert self.model
        if not (self.upload_kind and self.user.has_perm(permission(self.model, "add"))):
            return []
        upload = Link(_("Upload a file"), reverse("uploads:new", args=[self.upload_kind]))
        entry = reverse(f"admin:{self.model._meta.app_label}_{self.model._meta.model_name}_changelist")
        return [upload, Link(_("Data entry"), entry)] if self.user.is_staff else [upload]
