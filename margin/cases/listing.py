"""The table and the filters of a list of cases."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter, ModelChoiceFilter

from accounts.models import Participant, User
from margin.cases.models import Case, with_state
from margin.cases.thread import name_of
from margin.limits import clock
from tabular.web.filters import FilterSet
from tabular.web.tables import Column, DayColumn, MessageColumn, Table
from tabular.web.tags import status

TONES: dict[str, str] = {
    Case.State.OVERDUE: "bad",
    Case.State.WITH_FIRM: "warning",
    Case.State.WITH_DESK: "info",
    Case.State.READY: "good",
    Case.State.CLOSED: "neutral",
}


def cases_of(user: User) -> QuerySet[Any]:
    return with_state(Case.visible_to(user), clock.today()).select_related("finding__participant", "owner")


def _owners(request: Any) -> QuerySet[User]:
    """Return the owners to filter by. A firm learns only of those who follow its own cases."""
    if request is None:
        return User.objects.none()
    return User.objects.filter(pk__in=Case.visible_to(request.user).values("owner"))


class CaseFilters(FilterSet):
    participant = ModelChoiceFilter("finding__participant", queryset=Participant.unscoped.all(), label=_("Participant"))
    owner = ModelChoiceFilter(queryset=_owners, label=_("Case owner"))
    state = ChoiceFilter(label=_("Status"), choices=Case.State.choices, empty_label=_("Open cases"))


class CaseTable(Table):
    title = Column(
        _("Finding"),
        accessor="finding__title",
        order_by="finding__kind",
        linkify=lambda record: record.get_absolute_url(),
    )
    participant = Column(_("Participant"), accessor="finding__participant__code")
    detail = MessageColumn(_("Detail"), accessor="finding__message")
    owner = Column(_("Case owner"))
    due_on = DayColumn(_("Deadline"))
    state = Column(_("Status"))

    def render_owner(self, value: User) -> str:
        return name_of(value)

    value_owner = render_owner

    def render_state(self, value: str) -> str:
        return status(Case.State(value).label, TONES[value])

    def value_state(self, value: str) -> str:
        return str(Case.State(value).label)
