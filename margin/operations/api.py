from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from margin.operations.status import Status, current_status
from tabular.web.rest.views import ViewSet


class OperationsStatusSerializer(serializers.Serializer[Status]):
    in_process = serializers.BooleanField(help_text="No broker is set: jobs run in the web server.")
    queue_length = serializers.IntegerField(allow_null=True, help_text="Null if the broker does not answer.")
    workers = serializers.ListField(child=serializers.CharField())
    last_heartbeat = serializers.DateTimeField(allow_null=True)
    schedule_is_silent = serializers.BooleanField()
    waiting_requests = serializers.IntegerField()
    unsent_mails = serializers.IntegerField()


class OperationsViewSet(ViewSet):
    permission_required = "runs.view_run"

    @extend_schema(responses=OperationsStatusSerializer)
    @action(detail=False)
    def status(self, request: Request) -> Response:
        """The broker, the workers and the schedule, for a monitoring system."""
        return Response(OperationsStatusSerializer(current_status()).data)


ROUTES = {"operations": OperationsViewSet}
