from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.risk.files import keep_file
from margin.risk.filters import RiskFileFilters
from margin.risk.models import RiskFile
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import DayColumn, Table


class RiskFileTable(Table):
    date = DayColumn()

    class Meta:
        model = RiskFile
        fields = ["date", "house", "file_name", "contract_count", "sent_by", "sent_at"]


class RiskFileList(ListPage):
    model = RiskFile
    table_class = RiskFileTable
    filterset_class = RiskFileFilters
    description = _(
        "On a day with a file, SPAN uses the clearing house's arrays. On other days it uses the desk's own."
    )
    empty_text = _("No file has been sent yet.")

    def get_queryset(self) -> QuerySet[RiskFile]:
        return super().get_queryset().select_related("sent_by")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("SPAN and TIMS elections"), reverse("risk:elections"))]

    def get_actions(self) -> list[Link]:
        return [Link(_("Upload a risk file"), reverse("risk:file-new"))] * self.user.has_perm("risk.add_riskfile")


class RiskFileForm(forms.Form):
    file = forms.FileField(label=_("File"), help_text=_("In XML (.spn) or expanded positional (.pa2), zipped or not."))
    date = forms.DateField(
        label=_("Date"), required=False, help_text=_("If given, a file that states another day is refused.")
    )


class NewRiskFile(FormPage):
    model = RiskFile
    form_class = RiskFileForm
    title = _("Upload a risk file")
    description = _("It replaces any other file of its day, and that day's accounts under SPAN are recomputed.")
    submit_label = _("Upload a file")
    success_message = _("The risk file is stored.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Risk files"), reverse("risk:files"))]

    def save(self, form: Any) -> str:
        keep_file(form.cleaned_data["file"], self.user, form.cleaned_data["date"])
        return reverse("risk:files")
