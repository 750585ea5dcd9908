from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from margin.changes.parts import Part
from tabular.web import formats
from tabular.web.tables import ChangeColumn, Column, MoneyColumn, Table


class StepColumn(MoneyColumn):
    """A column of changes, whose first and last rows hold the figures themselves."""

    def render(self, value: Any, record: Any) -> str:  # type: ignore[override]
        return formats.money(value) if record["is_end"] else formats.signed(value)


class StepTable(Table):
    label = Column(verbose_name=_("Cause"))

    def __init__(self, rows: list[dict[str, Any]], **options: Any) -> None:
        ends_in_bold = {"class": lambda record: "total" if record["is_end"] else None}
        super().__init__(rows, orderable=False, row_attrs=ends_in_bold, **options)


class AccountStepTable(StepTable):
    requirement = StepColumn(verbose_name=_("Requirement"))
    deficiency = StepColumn(verbose_name=_("Deficiency"))


class CapitalStepTable(StepTable):
    inventory_requirement = StepColumn(verbose_name=_("Inventory"))
    client_deficiencies = StepColumn(verbose_name=_("Client deficiencies"))
    concentration_charge = StepColumn(verbose_name=_("Concentration"))
    other_margin = StepColumn(verbose_name=_("Other margin"))
    total_margin = StepColumn(verbose_name=_("Total margin required"))
    excess = StepColumn(verbose_name=_("Excess capital"))


class MoverTable(Table):
    label = Column(
        verbose_name=_("Account"), linkify=lambda record: record["url"], attrs={"td": {"class": "text-nowrap"}}
    )
    before = MoneyColumn(verbose_name=_("Before"))
    after = MoneyColumn(verbose_name=_("After"))
    change = ChangeColumn(verbose_name=pgettext_lazy("amount", "Change"))

    def __init__(self, rows: list[dict[str, Any]], **options: Any) -> None:
        """Add a column for each part, with netting last. A part that moves nothing is hidden, but still exported."""
        columns = [
            (part.value, ChangeColumn(verbose_name=part.label, visible=any(row[part.value] for row in rows)))
            for part in sorted(Part, key=lambda part: part is Part.NETTING)
        ]
        super().__init__(rows, extra_columns=columns, **options)
