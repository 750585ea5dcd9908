"""Prices from QuantLib, against which the desk's own are checked."""

import QuantLib as ql

TODAY = ql.Date(21, 10, 2005)


def quantlib_value(is_call, spot, strike, days, volatility, rate=0.0, yield_rate=0.0, american=False, engine=None):
    ql.Settings.instance().evaluationDate = TODAY
    year = ql.Actual365Fixed()
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, yield_rate, year)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, year)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility, year)),
    )
    exercise = ql.AmericanExercise(TODAY, TODAY + days) if american else ql.EuropeanExercise(TODAY + days)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call if is_call else ql.Option.Put, strike), exercise)
    engine = engine or (ql.BaroneAdesiWhaleyApproximationEngine if american else ql.AnalyticEuropeanEngine)
    option.setPricingEngine(engine(process))
    return option.NPV()
