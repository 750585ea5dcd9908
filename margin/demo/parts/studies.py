"""The real closes of each episode that a stress test can replay. Studies themselves are one click away."""

from margin.demo.desk import Demo
from margin.studies.replays import EPISODES
from rates.history.loading import known_series
from rates.models import Close
from rates.sources.files import read_closes
from rates.sources.samples import ecb_history


def after_runs(demo: Demo) -> None:
    heading, lines = ecb_history()
    spans = [(str(episode.first).encode(), str(episode.last).encode()) for episode in EPISODES.values()]
    wanted = (line for line in lines if any(first <= line[: len(first)] <= last for first, last in spans))
    prices = read_closes(b"".join([heading, *wanted]))
    # They lie years before any close that bears on a margin rate, so nothing needs recomputing.
    closes = (
        Close(underlying=currency, date=day, value=value, source=prices.source)
        for symbol, currency in known_series(prices).items()
        for day, value in prices.closes(symbol).items()
    )
    Close.objects.bulk_create(closes, ignore_conflicts=True)
