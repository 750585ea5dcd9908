from django.utils.translation import gettext_lazy as _

from tabular.web.navigation import ADMINISTRATOR, EVERY_ROLE, Entry, Group

ENTRIES = [
    Entry(Group.DESK, _("Overview"), "dashboard:home", "runs.view_participantresult", order=1, daily_for=EVERY_ROLE),
    Entry(Group.DESK, _("Findings"), "dashboard:findings", "findings.view_finding", order=2, daily_for=EVERY_ROLE),
    Entry(
        Group.DESK,
        _("Margin by account"),
        "dashboard:requirements",
        "runs.view_accountresult",
        order=3,
        daily_for=("regulator", "officer", "auditor"),
    ),
    Entry(
        Group.DESK,
        _("Margin calls"),
        "dashboard:margin-calls",
        "runs.view_accountresult",
        order=4,
        daily_for=("officer",),
    ),
    Entry(
        Group.DESK,
        _("What is missing"),
        "dashboard:guide",
        "positions.add_position",
        order=5,
        daily_for=("clerk", ADMINISTRATOR),
    ),
    Entry(Group.RECORDS, _("Participants"), "dashboard:participants", "accounts.view_participant", order=11),
    Entry(Group.RECORDS, _("Capital figures"), "dashboard:capital-figures", "accounts.view_capitalfigure", order=12),
    Entry(Group.RECORDS, _("Clients"), "dashboard:clients", "accounts.view_client", order=13),
    Entry(
        Group.RECORDS,
        _("Accounts"),
        "dashboard:accounts",
        "accounts.view_account",
        order=14,
        daily_for=("regulator", "officer", "clerk"),
    ),
    Entry(Group.RECORDS, _("Positions"), "dashboard:positions", "positions.view_position", order=15),
    Entry(Group.RECORDS, _("Cash"), "dashboard:cash", "positions.view_cashbalance", order=16),
    Entry(Group.RECORDS, _("Escrow receipts and guarantees"), "dashboard:covers", "positions.view_cover", order=17),
    Entry(Group.MARKET, _("Products"), "dashboard:products", "products.view_product", order=60),
    Entry(Group.MARKET, _("Prices"), "dashboard:prices", "products.view_price", order=61, daily_for=("clerk",)),
    # The admin is for the desk's own staff, who are those that may see runs.
    Entry(Group.DESK, _("Data entry"), "admin:index", "runs.view_run", order=90, daily_for=("clerk", ADMINISTRATOR)),
]
