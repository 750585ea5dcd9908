"""A breach, an exemption, a coming limit, holders to link, and weekly reports on time, late and corrected."""

from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils import timezone

from accounts.models import Account, AccountType, Client, CounterpartyType, Participant, Role, User
from margin.demo.desk import Demo
from margin.limits.exemptions.models import Decision, Exemption
from margin.limits.exemptions.service import grant, request_exemption
from margin.limits.holders.models import HolderGroup, JointHolder, Member
from margin.limits.models import LimitNotice, TradingVolume
from margin.limits.recount import recount_everything_due
from margin.limits.reports.filing import file_immediate_report, file_report, start_correction
from margin.limits.reports.models import ImmediateReport, WeeklyReport
from margin.limits.reports.weeks import keep_reports
from margin.rules.limits.schedule import Category
from rates.models import AssetClass, Underlying

IN_BREACH = "Fiducie Rivière-Bleue (fictif)"
HEDGER = "Exportations Cap-Sauvage (fictif)"
NEAR = "Tamarack Ridge Partners (fictif)"
LINKED = "Northern Quill Fund (fictif)"


def before_book(demo: Demo) -> None:
    """Fictitious limits for the futures, which the rule leaves to their own specifications."""
    for category, limit in ((Category.BOND_FUTURE, 4_000), (Category.ACCEPTANCE_FUTURE, 5_000)):
        LimitNotice.objects.create(category=category, limit=limit, effective_from=demo.days[0], reference="DEMO-0")


def after_book(demo: Demo) -> None:
    usd_call, usd_put, eur_call = ("USX", "call", 3, 4), ("USX", "put", 3, -4), ("EUX", "call", 3, 4)

    # Neither member is over the limit alone.
    trust = _buyer(demo, "HARFANG", IN_BREACH, usd_call, {0: 38_000})
    company = _buyer(demo, "HARFANG", "Placements Rivière-Bleue (fictif)", usd_call, {0: 26_000, -3: 40_500})
    _group("Groupe Rivière-Bleue (fictif)", HolderGroup.Reason.CONTROL, trust.participant, trust, company)

    _buyer(demo, "HARFANG", HEDGER, usd_put, {0: 52_000, -8: 88_000})

    identifier = "DEMO00QUILL000000001"
    here = _buyer(demo, "LARCH", LINKED, eur_call, {0: 41_000}, identifier=identifier)
    there = _buyer(demo, "TADOUSSAC", LINKED, eur_call, {0: 20_000, -2: 36_500}, identifier=identifier)
    _group(LINKED, HolderGroup.Reason.SAME_PERSON, None, here, there)

    address = demo.names.address()
    _buyer(demo, "LARCH", "Aubin-Ferland, Maëlle (fictif)", usd_call, {0: 900}, address=address)
    _buyer(demo, "TADOUSSAC", "Maelle Aubin Ferland (fictif)", usd_call, {0: 650}, address=address)

    syndicate = _buyer(demo, "BOREAL", "Syndicat des Trois-Caps (fictif)", usd_put, {0: 700})
    partner = Client.unscoped.create(
        participant=syndicate.participant,
        reference="ASSOC-1",
        name="Odile Thibodeau-Marchand (fictif)",
        address=demo.names.address(),
        is_insider=True,
    )
    JointHolder.unscoped.create(account=syndicate, client=partner)

    for place, share in enumerate(
        Underlying.objects.filter(asset_class=AssetClass.EQUITY, products__isnull=False).distinct()
    ):
        TradingVolume.objects.create(
            underlying=share, effective_from=demo.days[0], six_month_volume=(10 + 25 * place) * 10**6
        )

    _buyer(demo, "LARCH", NEAR, eur_call, {0: 63_000})
    LimitNotice.objects.create(
        underlying=Underlying.objects.get(symbol="EUR"),
        limit=60_000,
        announced_on=demo.days[-2],
        effective_from=demo.today + timedelta(weeks=4),
        reference="DEMO-1",
    )


def after_runs(demo: Demo) -> None:
    recount_everything_due()
    officers = {firm.pk: _officer(firm) for firm in demo.participants.values()}
    harfang, usd = demo.participants["HARFANG"], Underlying.objects.get(symbol="USD")

    request = Exemption(
        participant=harfang,
        client=harfang.clients.get(name=HEDGER),
        underlying=usd,
        side="bearish",
        contracts=120_000,
        justification="Couverture de ventes fermes en dollars américains, livrables sur douze mois.",
    )
    request_exemption(request, officers[harfang.pk], demo.days[-8])
    decision = Decision(contracts=115_000, effective_from=demo.days[-8], expires_on=demo.today + timedelta(days=180))
    grant(request, decision, demo.users["regulator"])
    Decision.unscoped.update(decided_at=_morning(demo.days[-7]))

    larch = demo.participants["LARCH"]
    pending = Exemption(
        participant=larch,
        client=larch.clients.get(name=NEAR),
        underlying=Underlying.objects.get(symbol="EUR"),
        side="bullish",
        contracts=70_000,
        justification="Hedge of firm purchases in euros, which outlasts the lower limit that was announced.",
    )
    request_exemption(pending, officers[larch.pk], demo.today)

    immediate = ImmediateReport(
        participant=harfang,
        client=harfang.clients.get(name=IN_BREACH),
        underlying=usd,
        side="bullish",
        reason=ImmediateReport.Reason.EXCEEDED,
        contracts=78_500,
        details="La fiducie et sa société de placement ont ensemble dépassé la limite. Le client a été avisé.",
    )
    file_immediate_report(immediate, officers[harfang.pk], _morning(demo.days[-2]))
    _file_weekly_reports(demo, officers)
    _correct_an_address(demo, officers[harfang.pk])
    keep_reports(demo.today)


def _file_weekly_reports(demo: Demo, officers: dict[int, User]) -> None:
    """Boréal's last report is left for the visitor to file. Larch misses one, and Chenal files one late."""
    reports = list(WeeklyReport.unscoped.select_related("participant"))
    last_day = max(report.date for report in reports)
    last_due = max(report.date for report in reports if report.due_on < demo.today)
    for report in reports:
        code = report.participant.code
        if (code, report.date) in (("BOREAL", last_day), ("LARCH", last_due)):
            continue
        day = report.due_on + timedelta(days=(code, report.date) == ("CHENAL", last_due))
        if draft := report.versions.first():
            file_report(report, draft.digest, "", officers[report.participant_id], _morning(min(day, demo.today)))


def _correct_an_address(demo: Demo, officer: User) -> None:
    Client.unscoped.filter(name=HEDGER).update(address=demo.names.address())
    report = WeeklyReport.unscoped.filter(participant=officer.participant_id).latest("date")
    afternoon = _morning(demo.today) + timedelta(hours=4)
    file_report(report, start_correction(report).digest, "Adresse erronée.", officer, afternoon)


def _buyer(
    demo: Demo, firm: str, name: str, option: tuple[str, str, int, int], steps: dict[int, int], **client: Any
) -> Account:
    """Open a client's account that buys an option. `steps` gives the contracts held from each day on, by its index."""
    account = demo.account(
        firm, AccountType.CLIENT_MARGIN, name=name, counterparty_type=CounterpartyType.OTHER, **client
    )
    held = {day: contracts for start, contracts in steps.items() for day in demo.days[start:]}
    series = demo.options.series(*option)
    for day, contracts in held.items():
        demo.hold(account, contracts, series, [day])
    demo.cash(account, 250_000)
    return account


def _group(name: str, reason: str, participant: Participant | None, *accounts: Account) -> None:
    group = HolderGroup.unscoped.create(name=name, reason=reason, participant=participant)
    for account in accounts:
        Member.unscoped.create(group=group, participant=account.participant, client=account.client)


def _officer(firm: Participant) -> User:
    """Return an officer to file the firm's reports, creating one who cannot sign in if it has none."""
    return firm.officers.first() or User.objects.create_user(
        f"officer-{firm.code.lower()}", role=Role.OFFICER, participant=firm, is_active=False
    )


def _morning(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time(10, 15)))
