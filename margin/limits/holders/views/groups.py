"""Pages for groups of holders and for suggested links."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from margin.limits.forms import PartyForm, PartyFormPage
from margin.limits.holders import suggestions
from margin.limits.holders.directory import identities
from margin.limits.holders.filters import GroupFilters
from margin.limits.holders.models import ACROSS_PARTICIPANTS, HolderGroup, Member, refuse_unless_regulator
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage, FormPage, Page
from tabular.web.tables import Column, NumberColumn, Table

_SUGGESTIONS_A_PAGE = 20
_MOST_SHOWN = 20


def _above(group: HolderGroup | None = None) -> list[Link]:
    links = [Link(_("Related holders"), reverse("holders:groups"))]
    return [*links, Link(group.name, group.get_absolute_url())] if group else links


class GroupTable(Table):
    name = Column(linkify=True)
    participant = Column(empty_values=())
    size = NumberColumn(_("Group members"))

    class Meta:
        model = HolderGroup
        fields = ["name", "participant", "reason", "size"]

    def render_participant(self, record: HolderGroup) -> str:
        return record.participant.name if record.participant else str(_("Linked by the regulator"))


class GroupList(ListPage):
    model = HolderGroup
    table_class = GroupTable
    filterset_class = GroupFilters
    title = _("Related holders")
    description = _("A client's own accounts always add up. A group adds up clients who act together (article 6651 A).")
    empty_text = _("No group has been declared.")

    def get_queryset(self) -> QuerySet[HolderGroup]:
        groups: QuerySet[HolderGroup] = super().get_queryset().select_related("participant")
        return groups.annotate(size=Count("members")).order_by("name", "pk")

    def get_actions(self) -> list[Link]:
        offered = {
            "holders.add_holdergroup": Link(_("Add a group"), reverse("holders:new-group")),
            "holders.view_jointholder": Link(_("Joint accounts"), reverse("holders:joint-holders")),
            ACROSS_PARTICIPANTS: Link(_("Suggested links"), reverse("holders:suggestions")),
        }
        return [link for permission, link in offered.items() if self.user.has_perm(permission)]


class GroupPage(DetailPage):
    model = HolderGroup
    template_name = "holders/group.html"

    def get_breadcrumbs(self) -> list[Link]:
        return _above()

    def get_actions(self) -> list[Link]:
        if not self.user.has_perm("holders.change_holdergroup"):
            return []
        return [
            Link(_("Add a member"), reverse("holders:new-member", args=[self.object.pk])),
            Link(_("Edit"), reverse("holders:edit-group", args=[self.object.pk])),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(members=self.object.members.select_related("client", "participant"), **kwargs)


class GroupForm(forms.ModelForm[HolderGroup]):
    class Meta:
        model = HolderGroup
        fields = ["participant", "name", "reason", "note"]


class GroupFormPage(FormPage):
    model = HolderGroup
    form_class = GroupForm

    def get_title(self) -> Any:
        return _("Edit the group") if "pk" in self.kwargs else _("Add a group")

    def get_breadcrumbs(self) -> list[Link]:
        return _above(self.object if "pk" in self.kwargs else None)

    def get_form(self) -> Any:
        form: Any = super().get_form()
        if form.instance.pk or self.user.participant_id:
            del form.fields["participant"]
            form.instance.participant = form.instance.participant or self.user.participant
        return form

    def save(self, form: Any) -> str:
        refuse_unless_regulator(form.instance, self.user)
        form.instance.validate_constraints()
        return super().save(form)


class NewMemberForm(PartyForm):
    class Meta:
        model = Member
        fields = ["participant", "client", "joined_on", "left_on"]


class NewMemberPage(PartyFormPage):
    model = HolderGroup
    permission_required = "holders.add_member"
    form_class = NewMemberForm
    title = _("Add a member")

    def firm(self) -> Participant | None:
        firm: Participant | None = self.object.participant
        return firm

    def get_breadcrumbs(self) -> list[Link]:
        return _above(self.object)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": Member(group=self.object)}


class MemberForm(forms.ModelForm[Any]):
    remove = forms.BooleanField(
        label=_("Remove: it was added by mistake"),
        required=False,
        help_text=_("Past days are recounted without it. For a member who has left, enter the day instead."),
    )

    class Meta:
        model = Member
        fields = ["joined_on", "left_on"]


class MemberPage(FormPage):
    model: Any = Member
    form_class: Any = MemberForm

    def get_title(self) -> str:
        return str(self.object)

    def get_breadcrumbs(self) -> list[Link]:
        return _above(self.object.group)

    def save(self, form: Any) -> str:
        if not form.cleaned_data["remove"]:
            return super().save(form)
        self.object.delete()
        return str(self.object.get_absolute_url())


class SuggestionsPage(Page):
    permission_required = ACROSS_PARTICIPANTS
    template_name = "holders/suggestions.html"
    title = _("Suggested links")
    description = _("Clients who look like one person, but whose positions are not added up. No participant sees this.")

    def get_breadcrumbs(self) -> list[Link]:
        return _above()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        found: Any = suggestions.OpenSuggestions(timezone.localdate())
        page = Paginator(found, _SUGGESTIONS_A_PAGE).get_page(self.request.GET.get("page"))
        known = identities(party for each in page for party in each.parties[:_MOST_SHOWN])
        firms = Participant.unscoped.in_bulk()
        shown = [
            (each, [(party, known[party], firms[party.participant_id]) for party in each.parties if party in known])
            for each in page
        ]
        return super().get_context_data(page=page, suggestions=shown, is_partial=found.is_partial, **kwargs)

    def post(self, request: HttpRequest) -> HttpResponse:
        today = timezone.localdate()
        try:
            if "link" in request.POST:
                group = suggestions.link(request.POST["link"], today)
                messages.success(request, _("These holders are now added up, for the regulator alone."))
                return HttpResponseRedirect(group.get_absolute_url())
            suggestions.dismiss(request.POST.get("dismiss", ""), today, self.user)
            messages.success(request, _("These holders will no longer be suggested."))
        except ValidationError as error:
            messages.error(request, error.message)
        return HttpResponseRedirect(request.path)
