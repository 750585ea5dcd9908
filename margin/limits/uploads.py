from django.utils.translation import gettext_lazy as _

from margin.limits.models import LimitNotice, TradingVolume
from tabular.kinds.keyed import ModelKind

_UNDERLYING = ("symbol", "symbole", "ticker")
_FROM = ("date", "effective date", "date d'entrée en vigueur")


class LimitNotices(ModelKind):
    name = "limit-notices"
    model = LimitNotice
    description = _("Position limits and reporting thresholds that the Bourse has set by notice.")
    fields = {
        "underlying": _UNDERLYING,
        "on_future": (),
        "category": (),
        "effective_from": _FROM,
        "limit": ("limite",),
        "threshold": ("seuil",),
        "unit": (),
        "announced_on": (),
        "reference": ("circular", "circulaire"),
    }
    key = ("underlying", "on_future", "category", "effective_from")
    references = {"underlying": "symbol"}


class TradingVolumes(ModelKind):
    name = "trading-volumes"
    model = TradingVolume
    description = _("Each share's six-month volume and shares outstanding, which set its position limit.")
    fields = {
        "underlying": _UNDERLYING,
        "effective_from": _FROM,
        "six_month_volume": ("volume",),
        "shares_outstanding": ("outstanding",),
        "announced_on": (),
    }
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol"}


KINDS = [LimitNotices(), TradingVolumes()]
