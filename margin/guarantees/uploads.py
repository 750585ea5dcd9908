from django.utils.translation import gettext_lazy as _

from margin.guarantees.models import AccountGuarantee
from tabular.kinds.keyed import ModelKind


class AccountGuarantees(ModelKind):
    name = "account-guarantees"
    model = AccountGuarantee
    description = _("Signed agreements by which one client's account guarantees another's.")
    per_participant = dated = True
    date_field = "effective_from"
    fields = {
        "account": ("account number", "compte"),
        "guarantor": ("garant", "caution"),
        "parties": (),
        "has_consent": ("consent", "consentement"),
        "crosses_segregation": (),
        "effective_from": ("date",),
        "effective_to": ("until", "jusqu'au"),
    }
    key = ("account", "guarantor", "effective_from")
    references = {"account": "number", "guarantor": "number"}


KINDS = [AccountGuarantees()]
