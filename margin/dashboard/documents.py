"""The margin-call notice and the capital statement."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from margin.cases.calls import notice
from margin.dashboard import own_records
from margin.pages.explaining import explain
from margin.pages.standings import COMPUTED_CHARGES, account_then, excess_line, label_of, warning_tests
from margin.rules import documents
from margin.rules.early_warning import charging_article
from margin.runs.models import AccountResult, ParticipantResult, Run
from tabular.web import formats
from tabular.web.formats import money
from tabular.web.pdf import Document


def margin_call_notice(result: AccountResult, debit: bool = False) -> Document:
    """Return the notice for a client's account that is under margin or, with `debit`, that owes its debit."""
    account, firm = account_then(result), result.participant
    document = Document(_("Margin call"), f"{firm.name}\n{firm.address}".strip())
    document.facts(
        [
            (_("Client"), f"{account.client.name}\n{account.client.address}".strip() if account.client else None),
            (_("Account"), account.number),
            (_("As of"), result.date),
        ]
    )
    _add_doubts(document, result)
    if debit:
        document.paragraph(
            _(
                "At the close of %(day)s, your account owed %(amount)s. "
                "A cash or registered account must be paid in full."
            )
            % {"day": formats.day(result.date), "amount": money(result.debit_owed)}
        )
        notice.add_terms(document, result, debit)
        notice.add_ways(document, result, debit)
        _cite(document, result.run)
        return document
    document.paragraph(
        _(
            "At the close of %(day)s, the equity in your account was below the margin required by %(rules)s. "
            "Please deposit %(amount)s by the deadline below, or reduce your positions."
        )
        % {
            "day": formats.day(result.date),
            "amount": money(result.deficiency),
            "rules": formats.worded(documents.authority(result.run.rules())),
        }
    )
    document.table(
        [_("Summary"), _("Amount")],
        [
            (_("Margin required"), money(result.requirement)),
            _equity_line(result.equity or Decimal(0)),
            (_("Amount to deposit"), money(result.deficiency)),
        ],
        figures=[1],
        total=True,
    )
    notice.add_terms(document, result, debit)
    notice.add_ways(document, result, debit)
    if (explained := explain(result)) and explained.lines:
        document.heading(_("How the margin is made up"))
        lines = [
            (
                line.article,
                line.title,
                "\n".join(map(str, line.legs)) or line.stored.get("reference", ""),
                money(line.requirement),
            )
            for line in explained.lines
        ]
        document.table(
            [_("Article"), _("Rule"), _("Positions"), _("Requirement")],
            [*lines, (_("Total"), "", "", money(result.requirement))],
            figures=[3],
            total=True,
        )
    if names := own_records.named(result):
        document.heading(_("The firm's own records and prices"))
        document.paragraph(
            _("These figures rest on the firm’s own records and prices, which the desk has not checked.")
        )
        document.paragraph(" · ".join(names))
    if differences := own_records.differences(result):
        document.paragraph(_("The desk’s prices were used. The firm’s differ from them by more than 5 per cent."))
        document.paragraph(" ".join(differences))
    _cite(document, result.run)
    return document


def _add_doubts(document: Document, result: AccountResult | ParticipantResult) -> None:
    if result.is_provisional:
        document.heading(_("Provisional"))
        document.paragraph(_("These figures are provisional: they rest on doubted inputs."))
        for doubt in result.doubted:
            document.paragraph(formats.worded(doubt.message))


def _equity_line(equity: Decimal) -> tuple[str, str]:
    label = _("Plus the deficit in the account") if equity < 0 else _("Less the equity in the account")
    return label, money(abs(equity))


def capital_statement(result: ParticipantResult, charged: Iterable[Any]) -> Document:
    """Return a participant's capital statement. `charged` are the account results that have a charge."""
    firm = result.participant
    document = Document(_("Capital statement"), f"{firm.name} · {firm.code}\n{firm.address}".strip())
    document.facts(
        [
            (_("As of"), result.date),
            (_("Capital status"), result.standing_label),
            (label_of("total_margin"), ("" if result.is_complete else "≥ ") + money(result.total_margin)),
            (label_of("figures_date"), result.figures_date),
            *((label_of(name), getattr(result, name)) for name in ("accounts", "deficient_accounts")),
        ]
    )
    if resting := own_records.counts(result)["resting"]:
        document.facts([(_("Accounts that rest on the firm's own records and prices"), resting)])
    _add_doubts(document, result)
    if not result.is_complete:
        document.heading(_("This statement is incomplete"))
        document.paragraph(
            " ".join([*map(formats.worded, result.gaps), _("Each charge is only the part that is known.")])
        )
    document.table(
        [_("Capital"), _("Amount")],
        [(label, money(amount)) for label, amount in capital_lines(result)],
        figures=[1],
        total=True,
    )
    if result.gain_since and result.gain_since < result.date:
        counted = _(
            "The gain or loss is counted from the close of %(day)s: each day’s positions, at the next day’s prices."
        )
        document.paragraph(counted % {"day": formats.day(result.gain_since)})
    for note in result.notes:
        document.paragraph(formats.worded(note))
    if tests := warning_tests(result):
        document.table([_("Early-warning tests (section 4132)"), _("Result")], [test[:2] for test in tests])
    charged = list(charged)
    accounts = [
        (account.number, account.client or account.get_type_display(), *_amounts(each))
        for each, account in zip(charged, map(account_then, charged), strict=True)
    ]
    if accounts:
        document.heading(
            _("Accounts charged to capital (article %(article)s)") % {"article": charging_article(result.run.rules())}
        )
        header = [_("Account"), _("Holder"), _("Requirement"), _("Equity"), _("Charge to capital")]
        total = (_("Total"), "", "", "", money(sum(each.charge for each in charged)))
        document.table(header, [*accounts, total], figures=[2, 3, 4], total=True)
    _cite(document, result.run)
    return document


def capital_lines(result: ParticipantResult) -> list[tuple[str, Any]]:
    """Assets, then each deduction as a negative amount, then what is left."""
    deductions = [(name, getattr(result, name)) for name in ("minimum_capital", *COMPUTED_CHARGES, "other_margin")]
    lines = [(label_of(name), None if amount is None else -amount) for name, amount in deductions]
    if netted := result.currency_netting:
        apart = (result.inventory_requirement or 0) + netted
        lines[1:2] = [(_("Inventory, account by account"), -apart), (label_of("currency_netting"), netted)]
    gains = [] if result.gain is None else [(label_of("gain"), result.gain)]
    most, known = result.excess_at_most, result.known_excess
    if most is not None and known is not None and most != known:
        gains.append((_("Gain on positions with no price, at most"), most - known))
    return [(label_of("net_allowable_assets"), result.net_allowable_assets), *gains, *lines, excess_line(result)]


def _amounts(result: Any) -> tuple[str, ...]:
    return money(result.requirement), money(result.equity) if result.is_client else "", money(result.charge)


def _cite(document: Document, run: Run) -> None:
    amounts = _("Amounts are in Canadian dollars. Run %(run)s.") % {"run": run.pk}
    document.paragraph(" ".join([amounts, *map(formats.worded, documents.described(run.rules(), run.date))]))
