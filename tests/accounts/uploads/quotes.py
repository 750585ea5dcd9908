"""A small kind that uses all of the frame: it asks, takes prices and sets rows aside."""

import datetime
from decimal import Decimal

from accounts.models import Client
from tabular.columns import Choice, Column, Date, Number, PerCent, YesNo
from tabular.kinds.base import Kind
from tabular.kinds.questions import Question
from tabular.kinds.references import row_date
from tabular.problems import BadValue
from tabular.reader import Table
from tabular.wording import Message

SYMBOL = Column("symbol", required=True, en=("Symbol",), fr=("Symbole",))
PRICE = Column("price", Number(positive=True), en=("Price",), fr=("Prix",))
RATE = Column("rate", PerCent(maximum=100), en=("Margin rate",), fr=("Taux de marge",))
REDUCED = Column("reduced", YesNo(), en=("Reduced margin",), fr=("Marge réduite",))
MATURITY = Column("maturity", Date(), en=("Maturity",), fr=("Échéance",))
ISSUER = Column("issuer", Choice({"canada": (), "other_public": ()}), en=("Issuer",), fr=("Émetteur",))


class Quotes(Kind):
    name = "book"
    model = Client
    per_participant = dated = honours_preview = leads = takes_defaults = takes_market = sets_rows_aside = True
    columns = (SYMBOL, PRICE, Column("date", Date()), Column("quantity", Number(), signed=True))

    def __init__(self):
        self.applied, self.last = None, None

    def load(self, load):
        self.last, found, days = load, {}, set()
        market = {
            row.values["symbol"]: row.values["price"]
            for _, source in load.market_files
            for row in Table(source, [SYMBOL, PRICE])
        }
        for number, values in load.rows_of(Table(load.source, self.columns, load.conventions)):
            symbol = values["symbol"]
            try:
                days.add(row_date(load, values["date"]))
            except BadValue as error:
                load.refuse(number, error.column, error.cause)
            facts = {each.key: load.answer(symbol, each) for each in (PRICE, RATE, REDUCED, MATURITY, ISSUER)}
            facts["price"] = values["price"] or market.get(symbol) or facts["price"]
            found[symbol] = {key: value for key, value in facts.items() if value is not None}
            self._ask(load, symbol, facts)
        load.can_skip = bool(days) and all(problem.row for problem in load.problems)
        if load.skip_unusable and load.can_skip:
            load.set_aside, load.problems[:] = list(load.problems), []
        if len(days) == 1:
            load.date = min(days)
        load.count(Client, "unchanged" if found == self.applied else "added", len(found))
        if not (load.preview or load.problems):
            self.applied = found

    def _ask(self, load, symbol, facts):
        label = Message("{text}", text=symbol)
        if facts["price"] is None:
            load.ask(Question(symbol, PRICE, label, Message("Prices")))
        if symbol.startswith("BOND"):
            for column in (MATURITY, ISSUER):
                load.ask(Question(symbol, column, label, Message("Bonds")))
            load.ask(Question(symbol, RATE, label, Message("Bonds"), required=False, current=Decimal("4.5")))
        else:
            load.ask(Question(symbol, REDUCED, label, Message("Reduced margin"), False, current=symbol == "RY"))

    def export(self, user, participant, date: datetime.date | None):
        return []
