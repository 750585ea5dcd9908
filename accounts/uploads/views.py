"""The pages on which a file is sent, previewed and applied."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.uploads import causes, files, progress, service
from accounts.uploads.catalogue import kinds, may_send, may_view
from accounts.uploads.filters import UploadFilters
from accounts.uploads.forms import AnswerForm, ExportForm, RestateForm, UploadForm
from accounts.uploads.guide import column_guide
from accounts.uploads.models import Upload
from accounts.uploads.reports import figure_columns, worded_report
from accounts.uploads.tables import TONES, UploadTable
from tabular.cells import fold
from tabular.kinds.base import Kind
from tabular.web.downloads import FORMATS
from tabular.web.forms import prepare
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage, FormPage, Page


class UploadPage(Page):
    model = Upload

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Uploads"), reverse("uploads:list"))]

    @property
    def extension(self) -> str:
        extension = self.request.GET.get("format", "csv")
        if extension not in FORMATS:
            raise BadRequest(gettext("The format is csv or xlsx."))
        return extension


class UploadList(ListPage):
    model = Upload
    table_class = UploadTable
    filterset_class = UploadFilters
    description = _("Every file that was sent, with what came of it.")
    empty_text = _("No file has been sent yet.")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant", "sent_by").defer("report")

    def get_actions(self) -> list[Link]:
        sends = self.request.user.has_perm("uploads.add_upload")
        return [Link(_("Upload a file") if sends else _("Tables"), reverse("uploads:tables"))]


class Tables(UploadPage):
    template_name = "uploads/tables.html"
    title = _("Tables")
    description = _("Choose what the file holds. Nothing changes until you have seen its preview.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        daily, of_firms, of_market, read_only = [], [], [], []
        for kind in sorted(kinds().values(), key=lambda kind: (not kind.leads, not kind.takes_nil, fold(kind.title))):
            if not may_view(self.user, kind):
                continue
            if not may_send(self.user, kind):
                read_only.append(kind)
            elif kind.leads or kind.takes_nil or kind.daily:
                daily.append(kind)
            elif kind.per_participant:
                of_firms.append(kind)
            else:
                of_market.append(kind)
        groups = [
            (_("Each business day"), daily, True),
            (_("A participant's records"), of_firms, True),
            (_("The market and the rules"), of_market, True),
            (_("To export only"), read_only, False),
        ]
        return super().get_context_data(groups=[group for group in groups if group[1]], **kwargs)


class KindPage(UploadPage):
    @cached_property
    def kind(self) -> Kind:
        if self.kwargs["kind"] not in kinds():
            raise Http404
        return kinds()[self.kwargs["kind"]]

    def has_permission(self) -> bool:
        return super().has_permission() and may_view(self.user, self.kind)

    def get_breadcrumbs(self) -> list[Link]:
        return [*super().get_breadcrumbs(), Link(_("Tables"), reverse("uploads:tables"))]

    def export_form(self, data: Any = None) -> Any:
        return prepare(ExportForm(kind=self.kind, user=self.user, data=data), self.user)


class NewUpload(KindPage, FormPage):
    template_name = "uploads/new.html"
    form_class = UploadForm
    submit_label = _("Check the file")
    success_message = ""

    def has_permission(self) -> bool:
        return super().has_permission() and may_send(self.user, self.kind)

    def get_title(self) -> str:
        return self.kind.title

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {name: self.request.GET.get(name) for name in ("participant", "date")}
        return super().get_form_kwargs() | {"kind": self.kind, "user": self.user, "initial": initial}

    def save(self, form: UploadForm) -> str:
        return service.receive(self.kind, form.cleaned_data["file"], form.statement(), self.user).get_absolute_url()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            kind=self.kind, columns=column_guide(self.kind), export_form=self.export_form(), **kwargs
        )


class Template(KindPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return files.table_file(request, self.kind, [], self.extension)


class Export(KindPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = self.export_form(request.GET)
        if not form.is_valid():
            raise BadRequest(gettext("The participant or the date in the address is not valid."))
        rows = self.kind.export(self.user, form.cleaned_data.get("participant"), form.cleaned_data.get("date"))
        return files.table_file(request, self.kind, rows, self.extension)


class UploadDetail(UploadPage, DetailPage):
    template_name = "uploads/detail.html"

    def answer_form(self, **options: Any) -> AnswerForm:
        return prepare(AnswerForm(upload=self.object, user=self.user, **options), self.user)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        upload, report = self.object, worded_report(self.object)
        figures, sends = figure_columns(upload), may_send(self.user, upload.table_kind)
        is_open = upload.is_open and sends
        if is_open and "form" not in kwargs:
            kwargs["form"] = self.answer_form()
        return super().get_context_data(
            sample_columns=list(zip(report["sample_columns"], figures, strict=True)),
            sample=[(row["row"], list(zip(row["values"], figures, strict=True))) for row in report["sample"]],
            tone=TONES.get(upload.state, "neutral"),
            report=report,
            rows_read=progress.rows_read(upload),
            problems=[] if upload.is_working else causes.shown(upload.problems.all()),
            set_aside=[] if upload.is_working else causes.shown(upload.set_aside.all()),
            unanswered=[each for each in report["questions"] if each["required"] and each["answer"] is None],
            day=upload.date or (report["date"] and date.fromisoformat(report["date"])),
            is_open=is_open,
            sends=sends,
            **kwargs,
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # The page asks again each second while the work lasts, and is then loaded anew.
        if request.headers.get("HX-Request") and not self.object.is_working:
            return HttpResponse(headers={"HX-Refresh": "true"})
        return super().get(request, *args, **kwargs)


class Answer(UploadDetail):
    """Takes the preview's form, and checks the file again or applies it."""

    permission_required = "uploads.add_upload"

    def has_permission(self) -> bool:
        return super().has_permission() and may_send(self.user, self.object.table_kind)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return HttpResponseRedirect(self.object.get_absolute_url())

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        upload, step = self.object, request.POST.get("step")
        form = self.answer_form(data=request.POST, files=request.FILES)
        if not upload.is_open or form.is_stale:
            messages.error(request, gettext("This upload has changed since that page was shown. Look at it again."))
            return HttpResponseRedirect(upload.get_absolute_url())
        if form.is_valid():
            try:
                with transaction.atomic():
                    statement = form.statement()
                    statement = replace(statement, skip_unusable=True) if step == "rest" else statement
                    service.restate(upload, statement, self.user, apply=step in ("apply", "rest"))
                return HttpResponseRedirect(upload.get_absolute_url())
            except ValidationError as error:
                form.add_error(None, error.messages)
        return self.render_to_response(self.get_context_data(form=form))


class Restate(UploadPage, FormPage):
    template_name = "uploads/restate.html"
    permission_required = "uploads.add_upload"
    form_class = RestateForm
    title = _("Change import settings")
    submit_label = _("Check again")
    success_message = ""

    def has_permission(self) -> bool:
        return super().has_permission() and may_send(self.user, self.object.table_kind)

    def get_breadcrumbs(self) -> list[Link]:
        return [*super().get_breadcrumbs(), Link(str(self.object), self.object.get_absolute_url())]

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"upload": self.object, "user": self.user}

    def save(self, form: RestateForm) -> str:
        return service.restate(self.object, form.statement(), self.user).get_absolute_url()


class Step(UploadPage):
    http_method_names = ["post"]
    permission_required = "uploads.add_upload"

    def post(self, request: HttpRequest, pk: int, step: Callable[[Upload, User], Upload]) -> HttpResponse:
        upload = self.object
        try:
            upload = step(upload, self.user)
        except service.WrongState as error:
            messages.error(request, error.messages[0])
        return HttpResponseRedirect(upload.get_absolute_url())


class Original(UploadPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return files.original_file(request, self.object)


class Problems(UploadPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return files.problems_file(request, self.object, self.extension)
