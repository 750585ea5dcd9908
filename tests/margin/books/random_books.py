"""Seeded books of every class, in the portfolio file's own columns or as a broker would write them."""

import csv
import io
import random
from decimal import Decimal

EXPIRIES = ("2005-12-16", "2006-03-17", "2006-09-15")
# The desk of the tests has the US dollar at 1.2000 and 3 %, and its prices win.
USD = {"currency": "USD", "currency_price": "1.2", "currency_margin_rate": "3%"}


DEBT = {
    "ZPROV": {"issuer_type": "province"},
    "ZSTRIP": {"issuer_type": "province", "strip": "yes"},
    "ZCITY": {"issuer_type": "municipality", "rating": "A (low)"},
    "ZACME": {"issuer_type": "corporate", "issuer": "Acme", "rating": "A2"},
    "ZFLOAT": {"issuer_type": "corporate", "issuer": "Acme", "rating": "A", "debt_form": "floating"},
    "ZUST": {"issuer_type": "sovereign", "issuer": "US", **USD},
}


def _market(chance):
    def price(low, high):
        return Decimal(chance.randint(low * 100, high * 100)) / 100

    index = price(500, 700)
    return {
        "USD": {"class": "currency", "underlying_price": Decimal("1.2"), "margin_rate": "3%"},
        "EUR": {"class": "currency", "underlying_price": price(1, 2), "margin_rate": chance.choice(["3.5%", "1.5%"])},
        "ZA": {"class": "equity", "underlying_price": price(20, 60), "reduced_margin": "yes"},
        "ZB": {"class": "equity", "underlying_price": price(1, 9)},
        "ZC": {"class": "equity", "underlying_price": price(20, 60), "margin_rate": "35%", **USD},
        "ZD": {
            "class": "equity",
            "underlying_price": price(1, 3),
            "eligibility": chance.choice(["foreign_index", "guaranteed", "money_market_fund", "none", "control_block"]),
            "leverage": chance.choice([1, 2, -3]),
            "margin_rate": chance.choice(["", "10%", "70%"]),
        },
        "ZE": {"class": "equity", "underlying_price": price(20, 30), "bid_price": 28, "bid_share": "60%"},
        "ZP": {
            "class": "equity",
            "underlying_price": price(24, 32),
            "eligibility": "floating_preferred",
            "common_margin_rate": "50%",
            "convertible_par": 25,
            "conversion_value": price(22, 32),
        },
        "ZIX": {"class": "index", "underlying_price": index, "margin_rate": "8%"},
        "ZIU": {
            "class": "index_unit",
            "underlying_price": round(index / 10, 2),
            "margin_rate": "8%",
            "index": "ZIX",
            "units_per_index": 10,
            "tracking_rate": "1.5%",
        },
        "ZBOND": {
            "class": "bond",
            "underlying_price": price(95, 110),
            "bond_maturity": "2014-06-01",
            "issuer_type": "canada",
        },
        "ZCORP": {
            "class": "bond",
            "underlying_price": price(95, 110),
            "margin_rate": "10%",
            "issuer_type": "corporate",
        },
        **{
            symbol: {"class": "bond", "underlying_price": price(95, 110), "bond_maturity": "2014-12-01", **terms}
            for symbol, terms in DEBT.items()
        },
        "ZJUNK": {
            "class": "bond",
            "underlying_price": price(30, 50),
            "bond_maturity": "2008-10-21",
            "issuer_type": "corporate",
            "rating": "Caa1",
            "margin_rate": "20%",
        },
        "ZBILL": {"class": "treasury_bill", "underlying_price": price(97, 99), "bond_maturity": "2006-04-20"},
    }


def _instruments(chance, market):
    """Each is a row without its account and its quantity."""
    found = []
    for symbol, facts in market.items():
        base, spot = {"underlying": symbol, **facts}, facts["underlying_price"]
        found += [base | {"kind": "asset"}] * 3
        if symbol in ("ZCORP", "ZBILL", "ZP", "ZJUNK", *DEBT):
            continue
        scale = 100 if facts["class"] == "currency" else 1
        terms = [{}, {}, {"clearing": "otc"}, {"style": "european"}, {"unit": 10}]
        seen = set()
        for _ in range(6):
            kind, expiry, traits = chance.choice(["call", "put"]), chance.choice(EXPIRIES), chance.choice(terms)
            strike = round(spot * scale * Decimal(chance.choice(["0.9", "1", "1.1"])), 1)
            gain = (spot * scale - strike) * (1 if kind == "call" else -1)
            premium = round(max(gain, 0) + spot * scale * Decimal(chance.randint(1, 5)) / 100, 2)
            if (kind, expiry, strike) not in seen:
                seen.add((kind, expiry, strike))
                size = {"unit": 250} if facts["class"] == "bond" else {}
                found.append(
                    base | {"kind": kind, "expiry": expiry, "strike": strike, "price": premium} | size | traits
                )

    def on(symbol, **cells):
        return {"underlying": symbol, **market[symbol], **cells}

    index, rate = market["ZIX"]["underlying_price"], {"underlying": "ZRATE", "class": "interest_rate", "unit": 2500}
    margins = {"exchange_margin": 9000, "spread_margin": 700}
    return [
        *found,
        *(
            on("ZIX", kind="future", expiry=day, price=index + at, unit=200, **margins)
            for at, day in enumerate(EXPIRIES)
        ),
        {"underlying": "ZGB", "class": "bond", "kind": "future", "expiry": EXPIRIES[0], "bond_maturity": "2015-06-01"}
        | {"price": 104, "unit": 100, "exchange_margin": 250},
        on("EUR", kind="future", expiry=EXPIRIES[0], price=market["EUR"]["underlying_price"], exchange_margin=400),
        rate | {"kind": "future", "expiry": EXPIRIES[0], "price": "96.5", "exchange_margin": 500, "hedger_margin": 400},
        rate
        | {
            "kind": "future_put",
            "expiry": EXPIRIES[0],
            "strike": 96,
            "price": "0.1",
            "underlying_price": "96.5",
            "exchange_margin": 300,
        },
        on("USD", kind="forward", expiry="2006-10-20", price="1.19"),
        on("EUR", kind="asset", expiry="2006-02-01"),
        on("ZA", kind="warrant", expiry=EXPIRIES[2], strike=25, price="3.5"),
        on("ZD", kind="warrant", expiry=EXPIRIES[2], strike=2, price="0.3"),
    ]


def explicit_book(seed, accounts=12):
    chance = random.Random(seed)
    instruments, rows = _instruments(chance, _market(chance)), []
    for number in range(accounts):
        account = {"account": f"A{number}", "account_type": chance.choice(["client", "client", "firm"])}
        account["hedger"] = chance.choice(["yes", "no"])
        # Accounts keep to a few underlyings, so that their positions can offset.
        symbols = {
            *chance.sample(sorted({each["underlying"] for each in instruments}), 2),
            *chance.choice([(), ("ZIX", "ZIU")]),
        }
        own = [each for each in instruments if each["underlying"] in symbols]
        for held in chance.sample(own, min(len(own), chance.randint(2, 7))):
            lot = 1 if held["kind"] not in ("asset", "forward") else 10_000 if held["class"] == "currency" else 100
            fraction = Decimal("0.3456") if held["class"] == "equity" and held["kind"] == "asset" else 0
            rows.append(account | held | {"quantity": chance.choice([-3, -2, -1, 1, 2, 5]) * lot + fraction})
        rows.append(account | {"kind": "cash", "quantity": Decimal(chance.randint(-(10**6), 10**7)) / 100})
    debt = {each["underlying"]: each for each in instruments if each["class"] == "bond" and "strike" not in each}
    for number, (kind, exempt) in enumerate([("firm", "no"), ("client", "no"), ("client", "yes")]):
        account = {"account": f"D{number}", "account_type": kind, "gross_margin_exempt": exempt}
        for held in debt.values():
            lot = 100 if held["kind"] == "asset" else 1
            rows.append(account | held | {"quantity": chance.choice([-3, -2, -1, 1, 2, 5]) * lot})
    chance.shuffle(rows)
    return as_csv(rows)


def brokers_book(seed, accounts=8):
    """With words for its classes, symbols for its options, and no underlying's price but on the shares' own rows."""
    chance = random.Random(seed)
    shares = {
        f"Z{letter}{seed % 10}": (Decimal(chance.randint(500, 9000)) / 100, chance.choice(["CAD", "USD"]))
        for letter in "XY"
    }
    rows = []

    def add(account, symbol, word, quantity, price, currency, size=1):
        cells = (f"B{account}", "Margin" if account else "Inventory", symbol, word, quantity, price, currency)
        names = ("Account", "Account type", "Symbol", "Security type", "Qty", "Price", "Ccy")
        rows.append(dict(zip(names, cells, strict=True)) | {"Market value": round(quantity * price * size, 2)})

    for symbol, (price, currency) in shares.items():
        add(0, symbol, "STK", 100, price, currency)
        for account in range(1, accounts):
            if chance.random() < 0.6:
                add(account, symbol, "Equity", Decimal(chance.randint(-30000, 90000)) / 100, price, currency)
            for right in chance.sample("CP", chance.randint(0, 2)):
                strike = int(price)
                spelling = chance.choice(
                    [f"{symbol}  051216{right}{strike * 1000:08}", f"{symbol} 16DEC05 {strike} {right}"]
                )
                add(account, spelling, "Option", chance.choice([-2, -1, 3]), Decimal("1.25"), currency, 100)
    for account in range(1, accounts):
        add(account, code := chance.choice(["CAD", "USD"]), "Cash", chance.randint(-5000, 9000), 1, code)
    add(0, "CAN 4 2012", "Bond", 50_000, Decimal("101.5"), "CAD", Decimal("0.01"))
    rows[-1] |= {"Maturity": "2012-06-01", "Issuer type": "Canada"}
    return as_csv(rows)


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
