"""The pages that say why an account's or a participant's figures changed."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from accounts.models import Account, Participant
from margin.changes.accounts import AccountChange, account_change
from margin.changes.inputs import differences
from margin.changes.participants import ParticipantChange, participant_change
from margin.changes.parts import ZERO, Part
from margin.changes.periods import History, Period, run_label
from margin.changes.tables import AccountStepTable, CapitalStepTable, MoverTable
from margin.pages.links import address
from margin.pages.standings import excess_term
from margin.rulebooks.in_force import rulebook_on
from margin.runs.models import Run
from tabular.web import formats
from tabular.web.charts import Bar, BarChart
from tabular.web.downloads import FORMATS
from tabular.web.formats import signed
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import Table

_BARS_OF_ACCOUNTS = 8


class _ChangePage(ListPage):
    """Compares the runs that `?from=` and `?to=` name."""

    history: Any
    change: Any
    faults: list[str] = []

    @cached_property
    def period(self) -> Period:
        asked = self.request.GET
        try:
            period: Period = self.history.period(asked.get("from", ""), asked.get("to", ""))
        except ValidationError as error:
            self.faults, period = error.messages, self.history.period()
        return period

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """Show the page, even when a file was asked for, if there is nothing to split: the page says why."""
        if request.GET.get("export") in FORMATS and (not self.change.parts or self.faults):
            return self.render_to_response(self.get_context_data(**kwargs))
        return super().get(request, *args, **kwargs)

    def label(self, run: Run | None) -> str:
        if run is None:
            return formats.MISSING
        return run_label(run) if self.history.name_of(run).isdecimal() else formats.day(run.date)

    @cached_property
    def labels(self) -> tuple[str, str]:
        return self.label(self.period.earlier), self.label(self.period.later)

    @cached_property
    def shown_parts(self) -> dict[Part, Any]:
        return {part: by for part, by in self.change.parts.items() if part not in self.rare_parts() or any(by)}

    def rare_parts(self) -> list[Part]:
        """Return the parts that are shown only when they are not zero."""
        return [Part.NETTING, Part.UNSPLIT, Part.MISSING]

    def steps(self) -> list[dict[str, Any]]:
        if not self.change.parts:
            return []
        before, after = self.labels
        steps = [(str(part.label), figures, False) for part, figures in self.shown_parts.items()]
        rows = [(before, self.change.before, True), *steps, (after, self.change.after, True)]
        return [{"label": label, "is_end": is_end, **figures._asdict()} for label, figures, is_end in rows]

    def chart(self, title: str, figure: str) -> BarChart:
        amounts = {part: getattr(figures, figure) for part, figures in self.shown_parts.items()}
        return BarChart(title, [_bar(str(part.label), amount) for part, amount in amounts.items()], signed)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        period = self.period
        return super().get_context_data(
            object=self.object,
            change=self.change,
            faults=self.faults,
            doubts=self.history.doubts(period),
            choices=self.history.choices(period),
            chosen=[run and self.history.name_of(run) for run in (period.earlier, period.later)],
            labels=self.labels,
            **kwargs,
        )


def _bar(label: str, amount: Decimal | None, url: str = "") -> Bar:
    return Bar(label, amount, url, "warning" if amount and amount > 0 else "good")


def _tile(label: str, change: Any, figure: str) -> dict[str, Any]:
    before, after, moved = (getattr(each, figure, None) for each in (change.before, change.after, change.change))
    return {"label": label, "before": before, "after": after, "change": signed(moved)}


class AccountChangePage(_ChangePage):
    model = Account
    permission_required = "runs.view_accountresult"
    template_name = "changes/account.html"

    @cached_property
    def history(self) -> History:
        return History(self.object.participant_id, self.object)

    @cached_property
    def change(self) -> AccountChange:
        return account_change(self.history, self.period)

    def get_title(self) -> str:
        return _("Why it changed: account %(number)s") % {"number": self.object.number}

    def get_breadcrumbs(self) -> list[Link]:
        account, day = self.object, self.period.day
        return [
            Link(account.participant.name, address("participant", account.participant_id, day=day)),
            Link(account.number, address("account", account.pk, day=day)),
        ]

    def rare_parts(self) -> list[Part]:
        return super().rare_parts() + ([] if self.object.on(self.period.day).is_client else [Part.CASH])

    def get_table(self) -> Table:
        return AccountStepTable(self.steps(), exclude=["deficiency"] if self.change.change.deficiency is None else [])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        change = self.change
        tiles = [_tile(_("Requirement"), change, "requirement")]
        charts = [self.chart(_("Change in the requirement"), "requirement")]
        if self.object.on(self.period.day).is_client:
            tiles.append(_tile(_("Deficiency"), change, "deficiency"))
        if any(figures.deficiency for figures in change.parts.values()):
            charts.append(self.chart(_("Change in the deficiency"), "deficiency"))
        inputs = differences(*change.sides) if change.sides else []
        return super().get_context_data(
            tiles=tiles, charts=charts, steps=self.get_table(), differences=inputs, **kwargs
        )


class ParticipantChangePage(_ChangePage):
    model = Participant
    permission_required = "runs.view_participantresult"
    template_name = "changes/participant.html"
    table_class = MoverTable

    @cached_property
    def history(self) -> History:
        return History(self.object.pk)

    @cached_property
    def change(self) -> ParticipantChange:
        return participant_change(self.history, self.period)

    def get_title(self) -> str:
        return _("Why it changed: %(name)s") % {"name": self.object.name}

    def get_breadcrumbs(self) -> list[Link]:
        day = self.period.day
        return [Link(self.object.name, address("participant", self.object.pk, day=day))]

    @cached_property
    def movers(self) -> list[dict[str, Any]]:
        earlier, later = self.period.earlier, self.period.later
        query = urlencode({"from": earlier and earlier.pk, "to": later and later.pk})
        return [
            _row(each.number, each.before, each.after, each.parts)
            | {"url": f"{reverse('changes:account', args=[each.account_id])}?{query}"}
            for each in self.change.movers
        ]

    def get_rows(self) -> list[dict[str, Any]]:
        """Return the accounts' rows and then the other charges', so that each column adds up to its part."""
        change, rows = self.change, list(self.movers)
        if change.parts and (netted := change.parts[Part.NETTING].inventory_requirement):
            parts = dict.fromkeys(change.parts, ZERO) | {Part.NETTING: netted}
            rows.append(_row(str(Part.NETTING.label), None, None, parts) | {"change": netted})
        for label, figure in ((_("Concentration"), "concentration_charge"), (_("Other margin"), "other_margin")):
            parts = {part: getattr(figures, figure) for part, figures in change.parts.items()}
            if any(parts.values()):
                rows.append(_row(label, getattr(change.before, figure), getattr(change.after, figure), parts))
        return rows

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        change, is_partial = self.change, bool(self.change.gaps and self.period.earlier)
        total = _("Margin known so far") if is_partial else _("Total margin required")
        term = excess_term(rulebook_on(self.period.day or timezone.localdate()))
        excess = _("%(term)s, at most") % {"term": term} if is_partial else term
        steps = CapitalStepTable(self.steps())
        steps.columns["excess"].column.verbose_name = term
        bars = [_bar(row["label"], row["change"], row["url"]) for row in self.movers[:_BARS_OF_ACCOUNTS]]
        return super().get_context_data(
            tiles=[_tile(total, change, "total_margin"), _tile(excess, change, "excess")],
            charts=[
                self.chart(_("Change in the total margin required"), "total_margin"),
                BarChart(_("Accounts that moved most"), bars, signed),
            ],
            steps=steps,
            **kwargs,
        )


def _row(label: str, before: Decimal | None, after: Decimal | None, parts: Mapping[Part, Decimal]) -> dict[str, Any]:
    change = None if before is None or after is None else after - before
    amounts = {part.value: amount for part, amount in parts.items()}
    return {"label": label, "url": None, "before": before, "after": after, "change": change, **amounts}
