"""Currency groups: their tables, members, reviews and reclassifications."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from margin.ratewatch import decisions
from margin.ratewatch.forms import DecisionForm, MembershipForm, RequestForm, ReviewForm, RulebookForm
from margin.ratewatch.models import DECIDE, ReclassificationRequest
from margin.ratewatch.reports.period import rulebook_name
from margin.ratewatch.views.base import Prefilled, WithOptions, permitted
from rates.groups.criteria import CRITERIA
from rates.groups.standing import Tables, standings_on
from rates.models import GroupMembership, GroupReview
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import Dated, FormPage
from tabular.web.tables import Column, StatusColumn, Table

STATUS_TONES = {"waiting": "info", "approved": "good", "refused": "neutral"}


def _under_groups() -> list[Link]:
    return [Link(_("Currency groups"), reverse("ratewatch:groups"))]


class Groups(WithOptions, Dated):
    title = _("Currency groups")
    description = _(
        "Article 7210 sets the margin on an unhedged currency by its group. A currency in no group is in group 4."
    )
    template_name = "ratewatch/groups.html"
    permission_required = "rates.view_groupmembership"
    options_class = RulebookForm

    def get_actions(self) -> list[Link]:
        return permitted(
            self,
            (_("Reclassify"), reverse("ratewatch:reclassify"), "rates.add_groupmembership"),
            (
                _("Request a reclassification"),
                reverse("ratewatch:new_request"),
                "ratewatch.add_reclassificationrequest",
            ),
            (_("Reclassification requests"), reverse("ratewatch:requests"), "ratewatch.view_reclassificationrequest"),
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rulebook, tables = rulebook_name(self.option("rulebook"), self.date), Tables()
        return super().get_context_data(
            rulebook=rulebook,
            groups=[(group, tables.on(rulebook, group, self.date), criteria) for group, criteria in CRITERIA.items()],
            standings=sorted(standings_on(self.date), key=lambda standing: standing.group),
            notices=GroupMembership.objects.filter(is_shipped=False).select_related("currency"),
            **kwargs,
        )


class _GroupsForm(Prefilled):
    def get_breadcrumbs(self) -> list[Link]:
        return _under_groups()

    def save(self, form: Any) -> str:
        form.save()
        return reverse("ratewatch:groups")


class Review(_GroupsForm):
    model = GroupReview
    form_class = ReviewForm
    title = _("Review a currency")
    description = _("Tick what holds today. The answers start as those of the last review.")

    def get_initial(self) -> dict[str, Any]:
        standings = {str(standing.currency.pk): standing for standing in standings_on(timezone.localdate())}
        standing = standings.get(self.request.GET.get("currency", ""))
        last = ReviewForm(instance=standing.review).initial if standing else {}
        return dict(last) | {"date": timezone.localdate(), "note": ""}


class Reclassify(_GroupsForm):
    model = GroupMembership
    form_class = MembershipForm
    title = _("Reclassify a currency")
    description = _("The latest review must show that the currency meets the new group's criteria.")
    submit_label = _("Reclassify")
    success_message = _("The currency is reclassified, and every participant is being notified.")


class NewRequest(_GroupsForm):
    model = ReclassificationRequest
    form_class = RequestForm
    title = _("Request a reclassification")
    submit_label = _("Send")
    success_message = _("The request is sent to the regulator.")

    def get_initial(self) -> dict[str, Any]:
        return {"participant": self.user.participant_id}

    def save(self, form: Any) -> str:
        return str(form.save().get_absolute_url())


class RequestTable(Table):
    currency = Column(
        accessor="currency__symbol", verbose_name=_("Currency"), linkify=lambda record: record.get_absolute_url()
    )
    participant = Column(accessor="participant__name", verbose_name=_("Participant"))
    status = StatusColumn(tones=STATUS_TONES)

    class Meta:
        model = ReclassificationRequest
        fields = ["currency", "group", "participant", "requested_at", "status", "decided_at"]


class Requests(ListPage):
    model = ReclassificationRequest
    table_class = RequestTable
    empty_text = _("No participant has asked to move a currency to another group.")

    def get_queryset(self) -> QuerySet[ReclassificationRequest]:
        return super().get_queryset().select_related("participant", "currency")

    def get_breadcrumbs(self) -> list[Link]:
        return _under_groups()


class RequestPage(FormPage):
    model = ReclassificationRequest
    permission_required = "ratewatch.view_reclassificationrequest"
    template_name = "ratewatch/request.html"
    form_class = DecisionForm
    title = _("Reclassification request")
    success_message = _("The decision is recorded, and the participant is being notified.")

    def get_breadcrumbs(self) -> list[Link]:
        return [*_under_groups(), Link(_("Reclassification requests"), reverse("ratewatch:requests"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            asked=self.object,
            tone=STATUS_TONES[self.object.status],
            review=self.object.currency.reviews.first(),
            may_decide=self.user.has_perm(DECIDE) and self.object.status == ReclassificationRequest.Status.WAITING,
            **kwargs,
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.user.has_perm(DECIDE):
            raise PermissionDenied
        return super().post(request, *args, **kwargs)

    def save(self, form: Any) -> str:
        values = form.cleaned_data
        if values["decision"] == "approve":
            decisions.approve(self.object, self.user, values["answer"], values["effective_from"])
        else:
            decisions.refuse(self.object, self.user, values["answer"])
        return str(self.object.get_absolute_url())
