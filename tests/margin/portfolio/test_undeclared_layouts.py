"""Files in no declared layout are read rightly or refused.

ZABI is at $40, ZUSA at US$50 and USD at 1.40. Shares need 30 %.
"""

import pytest

OWN = "account,kind,class,underlying,quantity,underlying_price,margin_rate,{}\n"
SHARES = ("1200.00", "4000.00")  # 100 ZABI
US_SHARES = ("2100.00", "7000.00")  # 100 ZUSA
US_DEBIT = ("4200.00", "-140000.00")  # US$100,000 owed, at 3 %


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Symbol,Shares,Share Price,Total Value\nZUSA,100,50,5000\n\nHistory in EUR\n"
            "Trade Date,Transaction Type,Symbol,Shares,Share Price\n2026-11-02,Buy,ZUSA,40,49",
            US_SHARES,
        ),
        ("Symbol,Shares,Share Price\nZABI,100,20", ("600.00", "2000.00")),
        ("Symbol,Quantity,Cost currency,Current price,Current price currency\nZUSA:US,100,USD,50,USD", US_SHARES),
        ("Symbol,Asset class,Quantity,Price\nZUSA,U.S. Equity,100,50", US_SHARES),
        ("Symbol,Quantity,Price,Margin rate\nNYSE:ZZZ,100,50,30%", US_SHARES),
        ("Symbol,Exchange,Quantity,Price,Margin rate\nZZZ,NasdaqGS,100,50,30%", US_SHARES),
        # A long call is paid in full: 10 × 100 × $2.
        ("Symbol,Option Code,Quantity,Price\nZABI,ZABI270319C42,10,2", ("2000.00", "2000.00")),
        ("Symbol,Notes,Quantity,Price\nZABI,ZABI270319C42,100,40", SHARES),
        ("Symbol,Description,Quantity,Price\nZABI,S&P 500 COVERED CALL ETF,100,40", SHARES),
        ("Symbol,Description,Quantity\nCASH,U.S. dollar cash,-100000", US_DEBIT),
        ("Kind,Description,Quantity\ncash,Dollars américains,-100000", US_DEBIT),
        ("Symbol,Quantity,Price,Acquired\nZABI,60,40,2025-01-02\nZABI,40,40,2025-03-02\nCAD,0,1,", SHARES),
        (OWN.format("Description") + "A,cash,,,500,,,Premium on USD calls", ("0.00", "500.00")),
        (OWN.format("Product") + "A,cash,,,500,,,Retail", ("0.00", "500.00")),
        (OWN.format("Exchange") + "A,asset,equity,ZZZ,100,40,30%,NYSE", SHARES),
        (OWN.format("Level") + "A,asset,equity,ZZZ,100,40,30%,2", SHARES),
        (OWN.format("Rating") + "A,asset,equity,ZZZ,60,40,30%,3\nA,asset,equity,ZZZ,40,40,30%,4", SHARES),
        (OWN.format("holder,Client") + "A,asset,equity,ZZZ,100,40,30%,H,Ann", SHARES),
    ],
)
def test_what_is_read(figures, text, expected):
    assert figures(text)[0] == [expected]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Symbol,Quantity,L/S,DR/CR\nZABI,100,L,\nCAD,3000,,DR", "debits from credits"),
        ("Symbol,Quantity,Debit\nZABI,100,3000", "cash balance"),
        ("Symbol,Quantity,Action\nZABI,100,Buy\nZABI,100,Dividend", "open positions"),
        ("Symbol,Quantity,Statut\nZABI,100,Ouverte\nZABI,50,Fermée", "open positions"),
        ("Symbol,Quantity,Basis\nZABI,100,Trade date\nZABI,100,Settlement date", "open positions"),
        ("Symbol,Quantity,COB Date\nZABI,100,2026-11-20\nZABI,110,2026-11-23", "one day at a time"),
        ("Symbol,Quantity,Open Date\nZABI,30,Various\nZABI,10,2025-01-02\nZABI,20,2025-03-02", "lots of another"),
        ("Symbole;Quantité;Pos.\nZABI;100;C\nZUSA;100;L", "which positions are short"),
        ("Account type,Symbol,Quantity\nShort margin,ZABI,100", "no quantity is negative"),
        ("Account type,Symbol,Quantity,Price\nMargin USD,ZZZ,100,10", "names a currency"),
        ("Symbol,Quantity,Price,FX Rate\nZZZ,100,10,1.40\nZABI,100,40,1", "another currency"),
        ("Kind,Denomination,Quantity\ncash,US Dollars,-100\ncash,Canadian Dollars,120", "currency codes"),
        ("Kind,Funds,Quantity\ncash,U,-100\ncash,C,120", "currency codes"),
        ("Symbol,Quantity,Price (cents)\nZZZ,1000,408", "in cents"),
        ("Symbole;Quantité;Nb actions/contrat;Prix\nZABI 270319C30.00;10;10;11,50", "size of each contract"),
        ("Symbol,Description,Quantity,Price\nZABI,ZABI MAR 2027 42 CALL,-10,2", "terms cannot be read"),
        ("Symbol,Description,Quantity,Price\nZABI,ZABI 5.25% 01DEC2035,100000,101", "like a bond's"),
        ("Symbol,Quantity,Price\nZABI.DB,10000,101", "Say what ZABI.DB is"),
        ("Symbol,Description,Quantity\nCASH,High Interest Savings ETF,100", "price of CASH"),
        ("Account,Symbol,Quantity,Firm/Client\nA,ZABI,100,F\nB,ZABI,100,C", "types of account"),
        ("Symbol,Amount,Price\nZABI,100,40", "--map HEADER=COLUMN"),
        ("Symbol,Quantity,Price,Value\nZABI,100,40,7", "not the market value, skip it"),
    ],
)
def test_what_is_refused(run, text, cause):
    status, out, err = run(text)
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("text", "caution"),
    [
        ("Symbol,Quantity,Price\nZABI,100,4000", "ZABI (4000 / 40)"),
        ("Kind,Description,Quantity\ncash,Margin loan,500", "give it a minus sign"),
        ("Kind,Description,Quantity\ncash,Premium on USD calls,500", "another currency is mentioned"),
        ("Symbol,Quantity,Price\nZABI.WT,100,2", "like warrants"),
    ],
)
def test_what_needs_a_second_look(figures, text, caution):
    assert caution in figures(text)[1]
