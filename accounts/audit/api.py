from accounts.audit.filters import EventFilters
from accounts.audit.models import Event
from tabular.web.rest.serializers import ModelSerializer
from tabular.web.rest.views import ReadViewSet


class AuditEventSerializer(ModelSerializer):
    class Meta:
        model = Event
        exclude = ["version"]


class EventViewSet(ReadViewSet):
    """The audit trail, newest first."""

    model = Event
    serializer_class = AuditEventSerializer
    filterset_class = EventFilters


ROUTES = {"audit-events": EventViewSet}
