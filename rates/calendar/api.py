from rates.calendar.models import Holiday
from rates.calendar.views import HolidayFilters
from tabular.web.rest.serializers import ModelSerializer
from tabular.web.rest.views import WriteViewSet


class HolidaySerializer(ModelSerializer):
    class Meta:
        model = Holiday
        fields = ["id", "date", "name_en", "name_fr", "exchange_closed", "bank_closed"]


class HolidayViewSet(WriteViewSet):
    """Days on which the exchange or the Bank of Canada is closed. One is switched off, never deleted."""

    model = Holiday
    serializer_class = HolidaySerializer
    filterset_class = HolidayFilters
    http_method_names = ["get", "post", "put", "patch", "head", "options"]


ROUTES = {"holidays": HolidayViewSet}
