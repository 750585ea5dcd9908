"""The forms with which an officer works a margin call."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from margin.cases.calls import service
from margin.cases.calls.states import State, calls
from margin.cases.forms import EntryForm, text_field
from margin.cases.models import CallTerms
from margin.cases.views import FindingForm
from margin.findings.models import Finding
from margin.limits import clock
from margin.pages.links import address
from tabular.web import formats
from tabular.web.navigation import Link
from tabular.web.pages import FormPage

MOST_ISSUED = 200


class IssueForm(forms.Form):
    calls = forms.TypedMultipleChoiceField(label=_("Calls to issue"), coerce=int, widget=forms.CheckboxSelectMultiple)


class IssueCalls(FormPage):
    """Issues the ticked calls among the largest that are waiting."""

    model = Finding
    permission_required = "cases.manage_call"
    template_name = "cases/issue.html"
    form_class = IssueForm
    title = submit_label = _("Issue the calls")
    success_message = _("The calls have been issued. Print their notices.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Margin calls"), address("margin-calls"))]

    def waiting(self) -> QuerySet[Any]:
        rows = calls(self.get_queryset().filter(closed_on=None), clock.today()).filter(state=State.TO_ISSUE)
        return rows.select_related("account__client").order_by("-amount", "pk")

    def get_form(self) -> forms.BaseForm:
        form = super().get_form()
        field: Any = form.fields["calls"]
        field.choices = [
            (call.pk, f"{call.account} · {call.account.client or ''} · {formats.money(call.amount)}")
            for call in self.waiting()[:MOST_ISSUED]
        ]
        field.initial = [pk for pk, _label in field.choices]
        field.error_messages["invalid_choice"] = _("The list has changed since it was shown. Check it again.")
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        firm = self.user.participant_id
        due_on = firm and service.deadline_from(clock.today(), CallTerms.of(firm))
        left = max(self.waiting().count() - MOST_ISSUED, 0)
        return super().get_context_data(due_on=due_on, left=left, **kwargs)

    def save(self, form: IssueForm) -> str:
        for finding in self.get_queryset().filter(pk__in=form.cleaned_data["calls"]).order_by("pk"):
            service.issue(finding, self.user)
        return address("margin-calls", issued_on=clock.today())


class _CallForm(FindingForm):
    permission_required = "cases.manage_call"


class IssueCall(_CallForm):
    title = submit_label = _("Issue the call")
    success_message = _("The call has been issued. Print its notice.")

    def act(self, values: dict[str, Any]) -> None:
        service.issue(self.object, self.user)


class ExtensionForm(forms.Form):
    due_on = forms.DateField(label=_("New deadline"))
    reason = text_field(_("Reason"))


class ExtendCall(_CallForm):
    form_class = ExtensionForm
    title = submit_label = _("Extend the call")
    description = _("The regulator can read the reason. An extension lifts any restriction.")
    success_message = _("The call has been extended.")

    def act(self, values: dict[str, Any]) -> None:
        service.extend(self.object, self.user, **values)


class NoteOnCall(_CallForm):
    form_class = EntryForm
    title = submit_label = _("Add a note on the call")

    def act(self, values: dict[str, Any]) -> None:
        service.note(self.object, self.user, **values)


class TermsForm(forms.ModelForm[CallTerms]):
    class Meta:
        model = CallTerms
        fields = ["days", "contact", "consequence_en", "consequence_fr"]


class EditTerms(FormPage):
    model = Participant
    permission_required = "cases.change_callterms"
    form_class = TermsForm
    title = _("Terms of margin calls")
    description = _("What your notices say. A call that has been issued keeps its deadline.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Margin calls"), address("margin-calls"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": CallTerms.of(self.object.pk)}

    def save(self, form: TermsForm) -> str:
        form.save()
        return address("margin-calls")
