from rest_framework import mixins

from rates.calendar.filters import HolidayFilters
from rates.calendar.models import Holiday
from tabular.web.rest.serializers import ModelSerializer
from tabular.web.rest.views import ReadViewSet


class HolidaySerializer(ModelSerializer):
    class Meta:
        model = Holiday
        fields = ["id", "date", "name_en", "name_fr", "exchange_closed", "bank_closed"]


class HolidayViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, ReadViewSet):
    """Days on which the exchange or the Bank of Canada is closed. One is switched off, never deleted."""

    model = Holiday
    serializer_class = HolidaySerializer
    filterset_class = HolidayFilters


ROUTES = {"holidays": HolidayViewSet}
