from django.utils.translation import gettext_lazy as _

from accounts.reported.models import ReportedRequirement
from accounts.uploads.kinds.columns import ACCOUNT_HEADERS
from tabular.kinds.keyed import ModelKind


class ReportedRequirements(ModelKind):
    name = "firm-requirements"
    model = ReportedRequirement
    description = _("What the firm's own system requires of each account, to be checked against the desk's figures.")
    per_participant = dated = in_bulk = True
    fields = {
        "date": ("as of",),
        "account": ACCOUNT_HEADERS,
        "requirement": ("firm requirement", "margin requirement", "margin required", "exigence", "marge exigée"),
    }
    key = ("account", "date")
    references = {"account": "number"}


KINDS = [ReportedRequirements()]
