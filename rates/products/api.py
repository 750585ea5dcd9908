from rates.products.models import ExchangeMargin
from tabular.web.rest.serializers import serializer_of
from tabular.web.rest.views import WriteViewSet


class ExchangeMarginViewSet(WriteViewSet):
    """The exchange's margins on futures and options on them, for one contract."""

    model, serializer_class = ExchangeMargin, serializer_of(ExchangeMargin)
    filterset_fields = ["product", "effective_from"]


ROUTES = {"futures-margins": ExchangeMarginViewSet}
