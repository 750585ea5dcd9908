import datetime

from margin.contracts.watch import latest_day
from tabular.web.pages import Dated


class OnLatestDay(Dated):
    def default_date(self) -> datetime.date:
        return latest_day() or super().default_date()
