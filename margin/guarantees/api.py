from margin.guarantees.models import AccountGuarantee
from tabular.web.rest.serializers import serializer_of
from tabular.web.rest.views import WriteViewSet


class AccountGuaranteeViewSet(WriteViewSet):
    """Agreements by which one client's account guarantees another's."""

    model, serializer_class = AccountGuarantee, serializer_of(AccountGuarantee)


ROUTES = {"account-guarantees": AccountGuaranteeViewSet}
