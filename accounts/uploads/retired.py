"""Released names that the desk no longer uses. They are reached through `tabular.moves`."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from accounts.uploads import service
from accounts.uploads.models import UploadProblem
from accounts.uploads.views import Step
from tabular.web.formats import worded
from tabular.web.tables import Column, MessageColumn, Table


class ProblemTable(Table):
    row = Column()
    cause = MessageColumn()

    class Meta:
        model = UploadProblem
        fields = ["row", "column", "cause"]
        orderable = False

    def render_cause(self, value: dict[str, Any]) -> str:
        return worded(value)


class Decide(Step):
    def post(self, request: HttpRequest, pk: int, confirm: bool) -> HttpResponse:  # type: ignore[override]
        return super().post(request, pk, service.confirm if confirm else service.discard)
