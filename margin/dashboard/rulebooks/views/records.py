"""What the administrator and the Bourse have entered: rulebooks' dates, amendments and special requirements."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.dashboard.rulebooks import filters
from margin.dashboard.rulebooks.views.reference import Articles
from margin.pages.records import RecordList
from margin.rulebooks.edition import with_unit
from margin.rulebooks.links import page_address
from margin.rulebooks.models import ParameterValue, RulebookPeriod, SpecialRequirement
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
from tabular.web.navigation import Link
from tabular.web.tables import CodeColumn, Column, MoneyColumn, PercentColumn, Table


class _RuleRecords(RecordList):
    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Articles.title, reverse("rulebooks:articles"))]


class PeriodTable(Table):
    rulebook = Column(linkify=lambda record: page_address("articles", record.rulebook, record.effective_from))

    class Meta:
        model = RulebookPeriod
        fields = ["effective_from", "rulebook", "note"]


class Periods(_RuleRecords):
    model, table_class = RulebookPeriod, PeriodTable
    template_name = "rulebooks/periods.html"
    description = _("The circulars leave their dates blank, so the administrator dates each rulebook.")
    empty_text = _("No rulebook has been dated.")
    upload_kind = "rulebook-periods"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(rulebooks=RULEBOOKS.values(), default=DEFAULT_RULEBOOK, **kwargs)


class AmendmentTable(Table):
    parameter = Column(linkify=lambda record: page_address("parameters", record.rulebook, record.effective_from))
    value = Column(attrs={"cell": {"class": "figure"}})

    class Meta:
        model = ParameterValue
        fields = ["effective_from", "rulebook", "parameter", "value", "note"]

    def render_value(self, record: ParameterValue) -> str:
        return with_unit(record.engine_value, record.unit)

    def value_value(self, record: ParameterValue) -> Any:
        return record.value


class Amendments(_RuleRecords):
    model, table_class, filterset_class = ParameterValue, AmendmentTable, filters.AmendmentFilters
    description = _("Each is in force until the next amendment of the same parameter.")
    empty_text = _("Every parameter is as the texts give it.")
    upload_kind = "amended-parameters"


class SpecialTable(Table):
    series = CodeColumn()
    per_contract = MoneyColumn()
    rate = PercentColumn()
    amount = MoneyColumn()

    class Meta:
        model = SpecialRequirement
        fields = [
            *("reference", "effective_from", "effective_until", "underlying", "series", "account", "side", "holders"),
            *("per_contract", "rate", "amount"),
        ]

    def render_account(self, record: SpecialRequirement) -> str:
        assert record.account
        return f"{record.account.participant.code} {record.account.number}"


class SpecialRequirements(_RuleRecords):
    model, table_class, filterset_class = SpecialRequirement, SpecialTable, filters.SpecialFilters
    related = ["underlying", "series__product", "account__participant"]
    description = _("What the Bourse adds for a series, a class or an account (articles 9601 e and 9651 e).")
    empty_text = _("The Bourse has imposed none.")
    upload_kind = "special-requirements"
