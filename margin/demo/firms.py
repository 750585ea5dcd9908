"""The demo's participants and what they hold."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from accounts.models import Account, AccountType, CapitalFigure, Participant
from accounts.positions.models import Cover, Issuer
from margin.demo.desk import Demo
from margin.rulebooks.in_force import rulebook_on
from margin.rulebooks.models import SpecialRequirement
from margin.runs.estimates import estimate
from margin.runs.marks import markets_under

MINIMUM_CAPITAL = Decimal(250_000)


class Firm(NamedTuple):
    code: str
    name: str
    clients: int
    other_margin: int
    final_excess: Decimal  # as a share of its total margin on the last day; its reported assets are set from it


SLIDING = Firm("BOREAL", "Courtage Boréal inc.", 60, 900_000, Decimal("-0.09"))
FIRMS = [
    SLIDING,
    Firm("CHENAL", "Valeurs du Chenal ltée", 45, 6_500_000, Decimal("0.034")),
    Firm("HARFANG", "Marchés Harfang inc.", 55, 12_000_000, Decimal("0.42")),
    Firm("LARCH", "Larch Point Securities Ltd.", 40, 2_800_000, Decimal("0.19")),
    Firm("TADOUSSAC", "Capitaux Tadoussac inc.", 30, 1_200_000, Decimal("0.85")),
]
# Each leg is (sign, kind, cents from the money). A leg of no kind is the currency itself.
STRATEGIES: list[list[tuple[int, str, int]]] = [
    [(1, "call", 1)],
    [(1, "put", -1)],
    [(-1, "put", -3)],
    [(-1, "call", 3)],
    [(1, "call", 0), (-1, "call", 2)],
    [(-1, "put", -1), (1, "put", -3)],
    [(-1, "call", 2), (-1, "put", -2)],
    [(1, "call", -3), (1, "put", 3)],
    [(1, "call", -3), (-1, "call", 0), (1, "put", 1)],
    [(1, "", 0), (-1, "call", 1)],
    [(1, "", 0), (1, "put", 0)],
    [(-1, "", 0), (1, "call", 0)],
    [(-1, "", 0), (-1, "put", 1)],
]


def add_participants(demo: Demo) -> None:
    for firm in FIRMS:
        demo.participants[firm.code] = Participant.unscoped.create(
            code=firm.code, name=f"{firm.name} (fictif)", address=demo.names.address(), is_fictitious=True
        )


def add_books(demo: Demo) -> None:
    for firm in FIRMS:
        for _ in range(firm.clients):
            # Clients keep arriving; a quarter are there from the first day.
            days = demo.days[max(demo.random.randrange(-3, len(demo.days)), 0) :]
            _trade(demo, demo.account(firm.code), days, demo.random.randint(1, 3), largest=40)
        for kind in (AccountType.INVENTORY, AccountType.MARKET_MAKER):
            _trade(demo, demo.account(firm.code, kind), demo.days, 6, largest=120)
    _slide(demo)
    _add_covers(demo)
    _add_irregularities(demo)


def add_capital_figures(demo: Demo) -> None:
    """Add capital figures that give each firm its intended status. They are fitted, since the real market changes."""
    markets = markets_under(rulebook_on(demo.today))
    for firm in FIRMS:
        figures = CapitalFigure.unscoped.create(
            participant=demo.participants[firm.code],
            date=demo.days[0],
            net_allowable_assets=10**10,
            minimum_capital=MINIMUM_CAPITAL,
            other_margin=firm.other_margin,
            month_profit=Decimal(firm.other_margin // 50),
            three_month_profit=Decimal(firm.other_margin // 20),
            six_month_profit=Decimal(firm.other_margin // 10),
        )
        capital = estimate(figures.participant_id, demo.today, markets)
        total, gain = capital.total_margin, capital.gain
        assert gain is not None
        assert total is not None
        figures.net_allowable_assets = round(MINIMUM_CAPITAL + total * (1 + firm.final_excess) - gain, -3)
        figures.save()


def _trade(demo: Demo, account: Account, days: list[date], strategies: int, largest: int) -> None:
    pick = demo.random
    cash = Decimal(0)
    for legs in pick.sample(STRATEGIES, strategies):
        symbol, month, shift = pick.choice(["USX", "USX", "EUX"]), pick.randrange(4), pick.randint(-1, 1)
        contracts = pick.randint(1, largest)
        product = demo.options.products[symbol]
        currency, value = product.underlying, demo.options.closes(product)[days[0]] * product.unit * contracts
        for sign, kind, step in legs:
            if kind:
                demo.hold(account, sign * contracts, demo.options.series(symbol, kind, month, step + shift), days)
            else:
                demo.hold(account, sign * contracts * product.unit, currency, days)
                cash -= sign * value
        # Most clients keep ample cash, and a few too little.
        cash += value * pick.choice([0, 1, *range(4, 20)]) / 100
    demo.cash(account, round(cash, 2), days)


def _slide(demo: Demo) -> None:
    """One firm writes more uncovered options every day, and one of its clients follows without adding cash."""
    inventory, client = demo.account(SLIDING.code, AccountType.INVENTORY), demo.account(SLIDING.code)
    demo.cash(inventory, 0)
    demo.cash(client, 60_000)
    for age, day in enumerate(demo.days):
        for kind in ("call", "put"):
            demo.hold(inventory, -2000 - 116 * age, demo.options.series("EUX", kind, 2), [day])
            demo.hold(client, -40 - 27 * age, demo.options.series("USX", kind, 1), [day])


def _add_covers(demo: Demo) -> None:
    bank = Issuer.objects.create(name="Banque de l’Exemple (fictive)", kind="bank", approved_on=demo.days[0])
    trust = Issuer.objects.create(
        name="Fiducie Modèle (fictive)", kind="trust", approved_on=demo.days[0], capital_and_surplus=3_000_000
    )
    call, put = demo.options.series("USX", "call", 1, 1), demo.options.series("USX", "put", 1, -1)
    # The first supports 20 contracts of 25; the second's issuer is too small.
    for series, kind, issuer, amount in [(call, "escrow", bank, 200_000), (put, "guarantee", trust, 400_000)]:
        account = demo.account("HARFANG")
        demo.hold(account, -25, series)
        demo.cash(account, 25_000)
        Cover.unscoped.create(
            account=account,
            reference=f"{kind[0].upper()}-{account.pk}",
            kind=kind,
            series=series,
            issuer=issuer,
            amount=amount,
            deposited_on=demo.days[0],
            is_accepted=True,
        )


def _add_irregularities(demo: Demo) -> None:
    account = demo.account("LARCH", AccountType.CLIENT_CASH)
    demo.cash(account, 18_000)
    demo.hold(account, -5, demo.options.series("USX", "put", 0, -2), demo.days[-3:])
    SpecialRequirement.unscoped.create(
        reference="DEMO-1",
        effective_from=demo.days[-5],
        series=demo.options.series("EUX", "put", 2),
        side="short",
        per_contract=15,
    )
