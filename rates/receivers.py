from rates.models import Close, MarginRate, Underlying
from rates.signals import announce_market_change, on_change


@on_change(Underlying)
def underlying_changed(underlying: Underlying) -> None:
    announce_market_change(None, None, underlyings=[underlying.pk])


@on_change(Close)
def close_changed(close: Close) -> None:
    announce_market_change(close.date, close.date, underlyings=[close.underlying_id])


@on_change(MarginRate)
def margin_rate_changed(rate: MarginRate) -> None:
    announce_market_change(rate.effective_from, None, underlyings=[rate.underlying_id])
