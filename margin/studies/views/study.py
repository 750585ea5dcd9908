"""One study: what was asked, and what came of it."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.rules.parameters import Unit
from margin.studies import tables
from margin.studies.breaking import REACH
from margin.studies.figures import rules_from_json
from margin.studies.forms import StressForm
from margin.studies.models import Study
from margin.studies.requests import discard
from margin.studies.shocks import GENERAL_MOVES
from margin.studies.views.lists import account_changes, participant_changes
from tabular.web.charts import Bar, BarChart
from tabular.web.formats import day, money, number, percent, signed, worded
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage, FormPage

_SHORT_LIST = 10
_TOTALS = ("requirement_before", "requirement_change", "client_deficiencies_before", "client_deficiencies_after")
_COUNTS = ("falls_deficient", "clients_falling", "accounts", "accounts_left_out")


class StudyPage(DetailPage):
    model = Study
    template_name = "studies/study.html"

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Stress and impact"), reverse("studies:list"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        study = self.object
        context = {
            "facts": list(_facts(study)),
            "may_delete": study.requested_by == self.user or self.user.is_superuser,
        }
        if study.status == Study.Status.RUNNING:
            context |= {"parts": study.parts.count(), "done": study.parts.filter(outcome__isnull=False).count()}
        elif study.status == Study.Status.DONE:
            context |= _breaking_points(study) if study.kind == Study.Kind.BREAKING_POINT else self._comparison(study)
        return super().get_context_data(**context, **kwargs)

    def _comparison(self, study: Study) -> dict[str, Any]:
        firms, articles = participant_changes(study, self.user), tables.article_rows(study)
        accounts = account_changes(study, self.user)
        falling = accounts.filter(falls_deficient=True)[:_SHORT_LIST]
        shifts = [(each.participant.code, each.excess_change) for each in firms]
        return {
            "totals": {name: sum(getattr(each, name) for each in firms) for name in (*_TOTALS, *_COUNTS)},
            "incomplete": [each for each in firms if each.excess_after is None],
            "first_left_out": accounts.filter(requirement_change=None).first(),
            "participants": tables.ParticipantChangeTable(firms, exclude=tables.without(study, "inventory_gain")),
            "falling": tables.AccountChangeTable(
                falling,
                exclude=["gap", "deficiency_before", *tables.without(study, "gain")],
                empty_text=_("No client becomes deficient."),
            ),
            "capital_chart": _bars(_("Change in excess capital"), shifts, good=1),
            "article_chart": _bars(
                _("Changes by article"),
                [(row["article"], row["change"]) for row in articles[:_SHORT_LIST] if row["change"]],
                good=-1,
            ),
        }


def _bars(
    title: Any, rows: Sequence[tuple[str, Decimal | None]], good: int, show: Callable[..., str] = signed
) -> BarChart:
    """Return a bar chart coloured by sign. `good` is the sign of a welcome figure."""
    bars = [Bar(label, value, tone="bad" if good * (value or 0) < 0 else "good") for label, value in rows]
    return BarChart(str(title), bars, show)


def _breaking_points(study: Study) -> dict[str, Any]:
    outcome, excess = study.outcome, Decimal(study.outcome["excess"])
    labels = {"down": _("Smallest fall"), "up": _("Smallest rise")}
    points = [
        {
            "label": labels[way],
            "move": _signed(found["move"]),
            "safe_to": _signed(found["safe_to"]),
            "gap": found["gap"],
        }
        for way in REACH
        if (found := outcome.get(way))
    ]
    curve = [(_signed(point["move"]), Decimal(point["excess"])) for point in outcome["curve"]]
    return {"excess": excess, "points": points, "curve": _bars(_("Excess after each move"), curve, good=1, show=money)}


def _signed(move: str | None) -> str:
    return "" if move is None else ("+" if Decimal(move) > 0 else "") + percent(Decimal(move))


def _facts(study: Study) -> Iterator[tuple[Any, Any]]:
    yield _("Date of the book"), day(study.date)
    yield _("Participant"), study.participant or _("The whole book")
    yield from (
        (label, row) for label, row in ((_("Account"), study.account), (_("Underlying"), study.underlying)) if row
    )
    yield from _changed_rules(study)
    if study.replay_from:
        yield _("Period replayed"), f"{day(study.replay_from)} – {day(study.replay_to)}"
    yield from (
        (StressForm.base_fields[name].label, _signed(study.shock[name]))
        for name in GENERAL_MOVES
        if name in study.shock
    )
    if moves := study.shock.get("moves"):
        yield (
            _("Moves by underlying"),
            " · ".join(f"{symbol}\N{NO-BREAK SPACE}{_signed(moves[symbol])}" for symbol in sorted(moves)),
        )


def _changed_rules(study: Study) -> Iterator[tuple[Any, str]]:
    before, after = rules_from_json(study.rules_before), rules_from_json(study.rules_after)
    yield _("Rulebook"), " → ".join(dict.fromkeys([before.name, after.name]))
    for name, new in after.parameters.items():
        if (old := before.get(name)) is not None and old != new.value:
            shown = (percent(100 * each) if new.unit is Unit.RATE else number(each) for each in (old, new.value))
            yield f"{worded(new.title)} · {new.article}", " → ".join(shown)


class DeleteStudy(FormPage):
    model = Study
    permission_required = "studies.delete_study"
    title = _("Delete this study")
    description = _("Its figures go with it. No official result changes.")
    submit_label = _("Delete")
    success_message = _("The study has been deleted.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(str(self.object), self.object.get_absolute_url())]

    def save(self, form: Any) -> str:
        discard(self.object, self.user)
        return reverse("studies:list")
