from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import Entry, Group

ENTRIES = [
    Entry(Group.MARKET, _("Margin rates"), "ratewatch:rates", "rates.view_computedrate", order=10),
    Entry(Group.MARKET, _("Currency groups"), "ratewatch:groups", "rates.view_groupmembership", order=11),
    Entry(Group.MARKET, _("Closing prices"), "ratewatch:closes", "rates.view_close", order=12, daily_for=("clerk",)),
    Entry(Group.REPORTS, _("Violation summary"), "ratewatch:violations", "rates.view_computedrate", order=70),
    Entry(Group.STUDIES, _("Backtest of rate methods"), "ratewatch:backtest", "rates.view_computedrate", order=70),
]
