from collections.abc import Callable
from typing import Any, cast

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from accounts.models import User
from accounts.uploads import causes, files, serializers, service
from accounts.uploads.advice import for_the_api
from accounts.uploads.catalogue import kinds, may_send, may_view
from accounts.uploads.filters import UploadFilters
from accounts.uploads.guide import column_guide
from accounts.uploads.models import Upload
from tabular.kinds.base import Kind
from tabular.web.rest.errors import Conflict
from tabular.web.rest.policy import ExactJSONParser
from tabular.web.rest.views import ReadViewSet, ViewSet

A_FILE = {(200, "*/*"): OpenApiTypes.BINARY}
A_JOB = {202: serializers.UploadSerializer}
_MARKET = OpenApiParameter("market", int, description="The id of one of its files of prices, to have that instead.")


def _checked(serializer_class: Any, request: Request, data: Any) -> Any:
    serializer = serializer_class(data=data, context={"request": request})
    serializer.is_valid(raise_exception=True)
    return serializer


class UploadViewSet(ReadViewSet):
    """Files sent to the desk. Poll an upload until its state is neither `checking` nor `applying`."""

    model = Upload
    serializer_class = serializers.UploadSerializer
    filterset_class = UploadFilters
    parser_classes = [MultiPartParser]

    def get_queryset(self) -> QuerySet[Any]:
        return (
            super()
            .get_queryset()
            .select_related("participant", "sent_by", "decided_by")
            .prefetch_related("market_files")
        )

    @extend_schema(request=serializers.NewUploadSerializer, responses=A_JOB)
    def create(self, request: Request) -> Response:
        """Send a file, for a preview or to be applied at once."""
        sent = _checked(serializers.NewUploadSerializer, request, request.data)
        kind, file, apply = (sent.validated_data[name] for name in ("kind", "file", "apply"))
        statement = sent.statement(service.Statement())
        return self._job(service.receive(kinds()[kind], file, statement, cast(User, request.user), apply=apply))

    @extend_schema(request=serializers.RestatementSerializer, responses=A_JOB)
    @action(detail=True, methods=["post"], parser_classes=[ExactJSONParser, FormParser, MultiPartParser])
    def restate(self, request: Request, pk: str) -> Response:
        """Check the same file again, with answers, prices, settings, a participant or a date."""
        earlier = service.statement_of(self.get_object())
        sent = _checked(serializers.RestatementSerializer, request, request.data)
        statement, apply = sent.statement(earlier), sent.validated_data["apply"]
        return self._step(lambda upload, user: service.restate(upload, statement, user, apply=apply))

    @extend_schema(request=None, responses=A_JOB)
    @action(detail=True, methods=["post"])
    def resend(self, request: Request, pk: str) -> Response:
        """Preview an `applied` file as a new upload, to answer the questions that it left open."""
        return self._step(service.resend)

    @extend_schema(request=None, responses=A_JOB)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Apply an upload that is `ready`."""
        return self._step(service.confirm)

    @extend_schema(request=None, responses=A_JOB)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, pk: str) -> Response:
        """Give up an upload that is `ready`. Its file is kept."""
        return self._step(service.discard)

    @extend_schema(responses=serializers.UploadProblemSerializer(many=True), filters=False)
    @action(detail=True)
    def problems(self, request: Request, pk: str) -> Response:
        """Every error, by row and column."""
        page = self.paginate_queryset(self.get_object().problems.all())
        return self.get_paginated_response(serializers.UploadProblemSerializer(page, many=True).data)

    @extend_schema(responses=serializers.UploadCauseSerializer(many=True), filters=False)
    @action(detail=True)
    def causes(self, request: Request, pk: str) -> Response:
        """The upload's errors, grouped by column and cause."""
        return self._grouped(self.get_object().problems.all())

    @extend_schema(responses=serializers.UploadCauseSerializer(many=True), filters=False)
    @action(detail=True, url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """The rows that `skip_unusable` left out, grouped by column and cause."""
        return self._grouped(self.get_object().set_aside.all())

    @extend_schema(parameters=[serializers.FileFormatSerializer], responses=A_FILE)
    @action(detail=True)
    def errors(self, request: Request, pk: str) -> FileResponse:
        """The errors and the rows set aside, as a file."""
        extension = _checked(serializers.FileFormatSerializer, request, request.query_params).validated_data["format"]
        return files.problems_file(request, self.get_object(), extension)

    @extend_schema(parameters=[_MARKET], responses=A_FILE)
    @action(detail=True)
    def original(self, request: Request, pk: str) -> FileResponse:
        """The file as it was sent."""
        return files.original_file(request, self.get_object())

    def _grouped(self, faults: QuerySet[Any]) -> Response:
        groups: Any = causes.groups_of(faults)
        page = self.paginate_queryset(groups) or []
        return self.get_paginated_response([causes.described(group, for_the_api) for group in page])

    def _step(self, step: Callable[[Upload, User], Upload]) -> Response:
        try:
            return self._job(step(self.get_object(), cast(User, self.request.user)))
        except service.WrongState as error:
            raise Conflict(error.messages[0]) from None

    def _job(self, upload: Upload) -> Response:
        # Without a broker the work is already done.
        upload.refresh_from_db()
        address = reverse("api:uploads-detail", args=[upload.pk], request=self.request)
        return Response(self.get_serializer(upload).data, 202, headers={"Location": address})


_NAME = OpenApiParameter("name", str, OpenApiParameter.PATH)


class TableViewSet(ViewSet):
    """The kinds of table that can be uploaded, with their columns."""

    permission_required = "uploads.view_upload"
    serializer_class = serializers.TableKindSerializer
    lookup_field = "name"
    lookup_value_regex = "[a-z0-9_-]+"
    pagination_class = None
    filter_backends = ()

    def list(self, request: Request) -> Response:
        return Response([self._described(kind) for _, kind in sorted(kinds().items()) if may_view(request.user, kind)])

    @extend_schema(parameters=[_NAME])
    def retrieve(self, request: Request, name: str) -> Response:
        return Response(self._described(self._kind(name)))

    @extend_schema(parameters=[_NAME, serializers.FileFormatSerializer], responses=A_FILE)
    @action(detail=True)
    def template(self, request: Request, name: str) -> FileResponse:
        """A file with the table's headers."""
        asked = _checked(serializers.FileFormatSerializer, request, request.query_params).validated_data
        return files.table_file(request, self._kind(name), [], asked["format"])

    @extend_schema(parameters=[_NAME, serializers.TableExportSerializer], responses=A_FILE)
    @action(detail=True)
    def export(self, request: Request, name: str) -> FileResponse:
        """The table's rows, in a file that can be uploaded again."""
        kind = self._kind(name)
        asked = _checked(serializers.TableExportSerializer, request, request.query_params).validated_data
        rows = kind.export(request.user, asked.get("participant"), asked.get("date"))
        return files.table_file(request, kind, rows, asked["format"])

    def _kind(self, name: str) -> Kind:
        if name not in kinds():
            raise Http404
        if not may_view(self.request.user, kinds()[name]):
            raise PermissionDenied
        return kinds()[name]

    def _described(self, kind: Kind) -> dict[str, Any]:
        return {
            "name": kind.name,
            "title": kind.title,
            "description": str(kind.description),
            "per_participant": kind.per_participant,
            "dated": kind.dated,
            "takes_defaults": kind.takes_defaults,
            "takes_market": kind.takes_market,
            "sets_rows_aside": kind.sets_rows_aside,
            "may_send": may_send(self.request.user, kind),
            "columns": column_guide(kind),
        }


ROUTES = {"uploads": UploadViewSet, "tables": TableViewSet}
