from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from margin.studies import tables
from margin.studies.filters import AccountChangeFilters, StudyFilters
from margin.studies.models import AccountChange, ParticipantChange, Study
from tabular.web.filters import FilterSet
from tabular.web.lists import ListPage
from tabular.web.navigation import Link


def participant_changes(study: Study, user: Any) -> QuerySet[ParticipantChange]:
    return (
        ParticipantChange.visible_to(user).filter(study=study).select_related("participant").prefetch_related("study")
    )


def account_changes(study: Study, user: Any) -> QuerySet[AccountChange]:
    rows = AccountChange.visible_to(user).filter(study=study)
    return rows.select_related("participant", "account__client").prefetch_related("study")


class StudyList(ListPage):
    model = Study
    title = _("Stress and impact")
    description = _("Studies compute the real book under other prices or other rules. They change no official result.")
    empty_text = _("No study has been requested.")
    table_class = tables.StudyTable
    filterset_class = StudyFilters

    def get_queryset(self) -> QuerySet[Study]:
        return super().get_queryset().select_related("participant", "requested_by")

    def get_actions(self) -> list[Link]:
        kinds = list(Study.Kind) if self.user.has_perm("studies.add_study") else []
        return [Link(kind.label, reverse(f"studies:{kind.value.replace('_', '-')}")) for kind in kinds]


class Changes(ListPage):
    """One study's rows."""

    model = Study

    def get_breadcrumbs(self) -> list[Link]:
        return [
            Link(_("Stress and impact"), reverse("studies:list")),
            Link(str(self.object), self.object.get_absolute_url()),
        ]


class ParticipantChanges(Changes):
    title = _("Changes by participant")
    table_class = tables.ParticipantChangeTable

    def get_rows(self) -> QuerySet[ParticipantChange]:
        return participant_changes(self.object, self.user)


class AccountChanges(Changes):
    title = _("Changes by account")
    table_class = tables.AccountChangeTable

    @cached_property
    def filters(self) -> FilterSet:
        return AccountChangeFilters(self.request.GET, account_changes(self.object, self.user), request=self.request)


class ArticleChanges(Changes):
    title = _("Changes by article")
    table_class = tables.ArticleTable

    def get_rows(self) -> list[dict[str, Any]]:
        return tables.article_rows(self.object)
