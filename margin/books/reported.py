"""The firm's own requirement for each account, when a book has that column."""

import datetime
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal

from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from accounts.reported.models import ReportedRequirement
from margin.rules.results import CENT
from tabular.kinds.load import Load
from tabular.kinds.storing import signed_in_bulk
from tabular.problems import BadValue
from tabular.wording import Message


class ReportedRequirements:
    def __init__(self, load: Load) -> None:
        self._load = load
        self._amounts: dict[tuple[int, datetime.date], Decimal] = {}

    def take(self, account: int, day: datetime.date, amount: Decimal) -> None:
        """Refuse two figures for one account, since they would be its positions' and not its own."""
        amount = amount.quantize(CENT, ROUND_HALF_UP)
        if self._amounts.setdefault((account, day), amount) != amount:
            cause = Message("Another row gives this account another figure. Give the whole account's requirement.")
            raise BadValue(cause, "firm_requirement")

    def store(self, new_accounts: Mapping[int, int]) -> None:
        load = self._load
        if not self._amounts:
            return
        on_record = ReportedRequirement.scoped.filter(date__in={day for _, day in self._amounts})
        known = {(row.account_id, row.date): row for row in on_record}
        added, changed = [], []
        for (account, day), amount in self._amounts.items():
            if (row := known.get((account, day))) is None:
                added.append(
                    ReportedRequirement(account_id=new_accounts.get(account, account), date=day, requirement=amount)
                )
            elif row.requirement != amount:
                row.requirement = amount
                changed.append(row)
        if added:
            load.count(ReportedRequirement, "added", len(added))
        if changed:
            load.count(ReportedRequirement, "changed", len(changed))
        if not load.preview:
            signed = signed_in_bulk(load)
            bulk_create_with_history(added, ReportedRequirement, **signed)
            bulk_update_with_history(
                changed, ReportedRequirement, ["requirement"], manager=ReportedRequirement.scoped, **signed
            )
