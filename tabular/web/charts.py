"""Charts drawn on the server. Put one in a template with `{{ chart }}`. Each also gives its figures as text."""

import datetime
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.template.loader import render_to_string

from tabular.web import formats

_OFF_CENTRE = 8  # per cent of the width: any further, and the middle date would touch another on a phone


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[datetime.date, Decimal | int | None]]
    """None breaks the line: a missing figure is neither zero nor a guess between its neighbours."""


@dataclass(frozen=True)
class Bar:
    label: str
    value: Decimal | int | None
    url: str = ""
    tone: str = "info"


def share_between(value: Any, low: Any, high: Any) -> float:
    """Where a value stands between two others, in per cent."""
    return 50.0 if high == low else 100 * float((value - low) / (high - low))


def ticks_around(low: Decimal, high: Decimal) -> list[Decimal]:
    """About five round numbers that enclose a range."""
    rough = (high - low or abs(high) or Decimal(1)) / 4
    unit = Decimal(1).scaleb(rough.adjusted())
    step = next(unit * multiple for multiple in (1, 2, 5, 10) if unit * multiple >= rough)
    first = math.floor(low / step)
    return [step * index for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _labelled(dates: list[datetime.date]) -> list[datetime.date]:
    """Return the dates to label: the first, the last, and one between them if it is near the centre."""
    offset, middle = min((abs(share_between(date, dates[0], dates[-1]) - 50), date) for date in dates)
    return sorted({dates[0], dates[-1], *([middle] if offset <= _OFF_CENTRE else [])})


@dataclass(frozen=True)
class LineChart:
    """Up to four series over time, told apart by dash as well as by colour."""

    title: str
    series: Sequence[Series]
    show: Callable[..., str] = formats.money
    from_zero: bool = True

    def __str__(self) -> str:
        values = [Decimal(value) for series in self.series for _, value in series.points if value is not None]
        if not values:
            return render_to_string("web/line_chart.html", {"title": self.title})
        values += [Decimal(0)] * self.from_zero
        ticks = ticks_around(min(values), max(values))
        places = max(0, -(ticks[1] - ticks[0]).adjusted())
        figures = [dict(series.points) for series in self.series]
        dates = sorted({date for series in figures for date in series})
        strokes = [list(self._strokes(series, dates, ticks)) for series in self.series]
        context = {
            "title": self.title,
            "levels": [
                (f"{100 - share_between(t, ticks[0], ticks[-1]):.2f}", self.show(t, places), t == 0) for t in ticks
            ],
            "dates": [(f"{share_between(date, dates[0], dates[-1]):.2f}", date) for date in _labelled(dates)],
            "lines": [(series.label, " ".join(line)) for series, line in zip(self.series, strokes, strict=True)],
            "dots": [" ".join(stroke for stroke in line if " L" not in stroke) for line in strokes],
            "rows": [(date, [self.show(series.get(date)) for series in figures]) for date in reversed(dates)],
        }
        return render_to_string("web/line_chart.html", context)

    @staticmethod
    def _strokes(series: Series, dates: list[datetime.date], ticks: list[Decimal]) -> Iterator[str]:
        for missing, points in groupby(sorted(series.points, key=lambda p: p[0]), key=lambda p: p[1] is None):
            if not missing:
                places = [
                    f"{share_between(date, dates[0], dates[-1]):.2f},"
                    f"{100 - share_between(value, ticks[0], ticks[-1]):.2f}"
                    for date, value in points
                ]
                yield f"M{' L'.join(places)} h0.01"  # The stub makes a lone point visible.


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars from zero, each with its label and figure."""

    title: str
    bars: Sequence[Bar]
    show: Callable[..., str] = formats.money

    def __str__(self) -> str:
        values = [Decimal(0), *(Decimal(bar.value or 0) for bar in self.bars)]
        low, high = min(values), max(values)
        zero = share_between(0, low, high)
        rows = []
        for bar in self.bars:
            end = share_between(bar.value or 0, low, high)
            rows.append((bar, f"{min(zero, end):.2f}", f"{abs(end - zero):.2f}", self.show(bar.value)))
        return render_to_string("web/bar_chart.html", {"title": self.title, "rows": rows, "zero": f"{zero:.2f}"})
