"""One account for each kind of position that is not a currency's."""

from decimal import Decimal

from accounts.models import Account, AccountType
from margin.demo.desk import Demo
from margin.demo.parts.instruments.market import FUTURES, INDEX, MEMBERS, UNITS, Contracts
from margin.rulebooks.models import SpecialRequirement
from rates.models import Underlying
from rates.products.models import Series


def add_accounts(demo: Demo, listed: Contracts) -> None:
    securities = {each.symbol: each for each in Underlying.objects.all()}

    def account(firm: str, *positions: tuple[int, Series | str], cash: int | None = None) -> Account:
        """Open an account with these positions: a client's if it has cash, and otherwise the firm's inventory."""
        opened = demo.account(firm, AccountType.INVENTORY if cash is None else AccountType.CLIENT_MARGIN)
        for quantity, what in positions:
            demo.hold(opened, quantity, securities[what] if isinstance(what, str) else what)
        demo.cash(opened, cash or 0)
        return opened

    def basket(holder: Account, members: int, each: int) -> None:
        for symbol in list(MEMBERS)[:members]:
            demo.hold(holder, each, securities[symbol], basket=securities[INDEX])

    option, future = listed.option, listed.future
    written = option("ZABI", "call", 1.05)
    account(
        "HARFANG",
        *((1000, "ZABI"), (-10, written), (-5, option("ZABI", "put", 0.9)), (5000, "ZMIN"), (200, "ZUSA")),
        *((-4, option("ZUSA", "call")), (10, option("ZTGT", "call", 0.8, volatility=0.05))),
        cash=-8000,
    )
    account(
        "HARFANG",
        *((1000, option("ZABI.WT", "warrant", 0.9, month=3)), (-10, written), (3, option("ZABI.OTC", "put"))),
        (-2, option("ZSAG.SP", "put")),
        cash=15_000,
    )
    account("LARCH", (3000, UNITS), (-3, option("LRO", "call", 1.02)), (-5, option(UNITS, "put", 0.95)), cash=-90_000)
    basket(account("LARCH", cash=10_000), members=15, each=100)
    hedger = account("TADOUSSAC", (4, future(FUTURES, 2)), (-1, future(FUTURES, 3)), cash=60_000)
    hedger.is_hedger = hedger.is_correction = True
    hedger.save()

    basket(account("HARFANG", (-2, future(FUTURES, 2)), (-1, option("LRO", "call", 1.02))), members=19, each=550)
    underwriter = account("LARCH", (-20, option(UNITS, "call")))
    basket(underwriter, members=20, each=201)
    demo.hold(underwriter, 2000, securities[UNITS], is_commitment=True, maturity=listed.expiries[3])
    account(
        "TADOUSSAC",
        *((5000, "CAN9Y"), (-3, future("CB9", 2)), (-4, option("OB9", "call", volatility=0.05)), (10_000, "TB6M")),
        (-1000, "PROV8Y"),
        *((10, future("R3F", 2)), (-10, option("R3O", "call", volatility=0.01))),
    )
    SpecialRequirement.unscoped.create(
        reference="Fictitious decision 1",
        effective_from=demo.days[-5],
        underlying=securities["ZUSA"],
        side=SpecialRequirement.Side.SHORT,
        per_contract=Decimal(50),
    )
