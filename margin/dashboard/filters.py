"""The filters of the lists, shared by the pages and the API."""

from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.forms import HiddenInput
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter, DateFilter, Filter, ModelChoiceFilter
from drf_spectacular.utils import extend_schema_field

from accounts.models import Account, CapitalFigure, Client, Participant
from accounts.positions.models import Cover, Snapshot
from margin.dashboard.concerns import CONCERNS
from margin.findings.findings import RESTATED
from margin.findings.kinds import kinds
from margin.findings.models import Finding
from rates.models import Underlying
from rates.products.models import Price, Product, Series
from tabular.web.filters import FilterSet, KeyFilter, SearchFilter


def _participant(path: str) -> Filter:
    return ModelChoiceFilter(path, queryset=Participant.unscoped.all(), label=_("Participant"))


class ParticipantFilters(FilterSet):
    q = SearchFilter("code", "name")


class CapitalFigureFilters(FilterSet):
    class Meta:
        model = CapitalFigure
        fields = ["participant", "date"]


class ClientFilters(FilterSet):
    q = SearchFilter("reference", "name", "identifier")

    class Meta:
        model = Client
        fields = ["q", "participant", "counterparty_type"]


class AccountFilters(FilterSet):
    q = SearchFilter("number", "client__name")
    client = KeyFilter()

    class Meta:
        model = Account
        fields = ["q", "participant", "type", "client"]


class SnapshotFilters(FilterSet):
    class Meta:
        model = Snapshot
        fields = ["participant", "date", "kind", "is_current"]


class CashFilters(FilterSet):
    q = SearchFilter("account__number")
    participant = _participant("snapshot__participant")
    account = KeyFilter()
    snapshot = KeyFilter()


def of_security(positions: QuerySet[Any], security: int) -> QuerySet[Any]:
    """Narrow positions to those in a security, or in any series on it."""
    return positions.filter(Q(underlying=security) | Q(series__product__underlying=security))


class PositionFilters(CashFilters):
    q = SearchFilter("account__number", "series__product__symbol", "underlying__symbol")
    series = KeyFilter()
    security = KeyFilter(method="on_security", of=Underlying)

    @extend_schema_field(int)
    def on_security(self, rows: QuerySet[Any], name: str, security: int) -> QuerySet[Any]:
        return of_security(rows, security)


class CoverFilters(FilterSet):
    q = SearchFilter("reference", "account__number", "issuer__name")
    participant = _participant("account__participant")
    account = KeyFilter()

    class Meta:
        model = Cover
        fields = ["q", "participant", "kind", "account"]


class ProductFilters(FilterSet):
    q = SearchFilter("symbol", "underlying__symbol")

    class Meta:
        model = Product
        fields = ["q", "kind"]


class SeriesFilters(FilterSet):
    class Meta:
        model = Series
        fields = ["product", "kind", "expiry"]


class PriceFilters(FilterSet):
    q = SearchFilter("series__product__symbol")
    series = KeyFilter()

    class Meta:
        model = Price
        fields = ["q", "date", "series"]


class MarginCallFilters(FilterSet):
    q = SearchFilter("account__number", "account__client__name")
    participant = _participant("participant")


class AccountResultFilters(MarginCallFilters):
    STATES = {
        "under_margin": (_("Under margin"), Q(deficiency__gt=0)),
        "incomplete": (_("Incomplete"), Q(is_complete=False)),
        "provisional": (_("Provisional"), Q(doubts__isnull=False)),
        "client": (_("Client accounts"), Q(is_client=True)),
        "firm": (_("Firm accounts"), Q(is_client=False)),
        "own": (_("On the firm's own records"), Q(own_records__isnull=False)),
        "differing": (_("With a price far from the desk's"), Q(price_differences__isnull=False)),
    }

    state = ChoiceFilter(label=_("Status"), choices=[(key, pair[0]) for key, pair in STATES.items()], method="in_state")

    def in_state(self, rows: QuerySet[Any], name: str, state: str) -> QuerySet[Any]:
        return rows.filter(self.STATES[state][1])


_CONCERNS = [(name, _(concern.title)) for name, concern in CONCERNS.items()]


def _kinds() -> list[tuple[str, str]]:
    return sorted(((code, gettext(kind.title)) for code, kind in kinds().items()), key=lambda choice: choice[1])


def is_new(since: date) -> Q:
    """A restatement bears the day that it restates, so it is new until it is acknowledged."""
    return Q(opened_on__gt=since) | Q(kind=RESTATED.code, acknowledged_at=None)


class FindingFilters(FilterSet):
    kind = ChoiceFilter(choices=_kinds)
    concern = ChoiceFilter(label=_("Kind"), choices=_CONCERNS, method="of_concern", widget=HiddenInput)
    account = KeyFilter()
    acknowledged = ChoiceFilter(
        label=pgettext_lazy("finding", "Acknowledged"),
        choices=[("yes", _("Yes")), ("no", _("No"))],
        method="by_acknowledgement",
    )
    opened_after = DateFilter("opened_on", "gt", label=_("Opened after"))
    new_since = DateFilter(label=_("New since"), method="that_are_new", widget=HiddenInput)

    class Meta:
        model = Finding
        fields = ["participant", "kind", "severity", "acknowledged", "opened_after", "account"]

    def that_are_new(self, rows: QuerySet[Any], name: str, since: date) -> QuerySet[Any]:
        return rows.filter(is_new(since))

    def of_concern(self, rows: QuerySet[Any], name: str, concern: str) -> QuerySet[Any]:
        return rows.filter(kind__in=CONCERNS[concern].codes)

    def by_acknowledgement(self, rows: QuerySet[Any], name: str, answer: str) -> QuerySet[Any]:
        return rows.filter(acknowledged_at__isnull=answer == "no")
