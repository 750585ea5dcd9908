from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from margin.limits import clock
from margin.limits.exemptions.models import Exemption
from margin.limits.exemptions.service import request_exemption
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.kinds.storing import Storer
from tabular.problems import BadFile
from tabular.reader import Row
from tabular.wording import Message


class ExemptionRequests(ModelKind):
    """Each row is a new request. A request is never edited, and only the Bourse decides one."""

    name = "exemption-requests"
    model = Exemption
    description = _("Requests for exemptions from position limits, one for each holder, class and side.")
    per_participant = True
    fields = {
        "client": ("client reference", "référence du client"),
        "underlying": ("symbol", "symbole"),
        "on_future": (),
        "side": ("side", "côté"),
        "contracts": ("contrats",),
        "exceeded_on": (),
        "justification": (),
    }
    key = ("client", "underlying", "on_future", "side")
    references = {"client": "reference", "underlying": "symbol"}

    @property
    def permissions(self) -> list[str]:
        return ["exemptions.add_exemption"]

    def store(self, load: Load, rows: Iterable[Row]) -> None:
        if load.user is None:
            raise BadFile.because(Message("A person signs a request for an exemption: send this file while signed in."))
        for number, fields in Storer(self, load).resolve(rows):
            self._request(load, number, fields)

    def _request(self, load: Load, number: int, fields: dict[str, Any]) -> None:
        exemption = Exemption(**fields)
        try:
            exemption.full_clean(exclude=["requested_on", "requested_by"])
            request_exemption(exemption, load.user, clock.today())
        except ValidationError as error:
            load.refuse_invalid(number, error)
        else:
            load.count(Exemption, "added")


KINDS = [ExemptionRequests()]
