"""The prices and rates that the tests of whole files share."""

MARKET = """underlying,class,underlying_price,margin_rate,currency,exchange_margin
USD,currency,1.40,3%,,
GBP,currency,1.80,3%,,
ZABI,equity,40,30%,,
ZUSA,equity,50,30%,USD,
BBD.B,equity,100,30%,,
LRN20,index,600,10%,,12000
"""
