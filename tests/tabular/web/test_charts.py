import re
from datetime import date
from decimal import Decimal

from tabular.web.charts import Bar, BarChart, LineChart, Series


def over_days(*values):
    return [(date(2005, 10, 3 + index), value) for index, value in enumerate(values)]


def test_a_missing_figure_breaks_the_line():
    drawn = str(LineChart("Capital", [Series("Excess", over_days(0, 100, None, 400, 200))]))
    assert 'd="M0.00,100.00 L25.00,75.00 h0.01 M75.00,0.00 L100.00,50.00 h0.01"' in drawn
    assert re.findall(r">(\$\d+)</text>", drawn) == ["$0", "$100", "$200", "$300", "$400"]


def test_one_point_a_flat_line_and_no_figures_are_all_drawn():
    assert "M50.00" in str(LineChart("Capital", [Series("Excess", over_days(0))]))
    assert "<path" in str(LineChart("Rate", [Series("USD", over_days(*[Decimal("1.2")] * 2))], from_zero=False))
    assert "no figures" in str(LineChart("Capital", [Series("Excess", over_days(None))]))


def test_bars_start_from_zero_on_either_side_and_labels_stay_text():
    drawn = str(BarChart("Excess", [Bar("<b>", -100), Bar("Beta", 300), Bar("Gamma", None)]))
    bars = re.findall(r'x="([\d.]+)%" y="2" width="([\d.]+)%"', drawn)
    assert bars == [("0.00", "25.00"), ("25.00", "75.00"), ("25.00", "0.00")]
    assert "&lt;b&gt;" in drawn


def test_a_date_that_would_touch_its_neighbour_is_not_written():
    def labels(*days):
        drawn = str(LineChart("Capital", [Series("Excess", [(date(2005, 10, day), 1) for day in days])]))
        return re.findall(r">Oct (\d+), 2005</text>", drawn)

    assert labels(19, 20, 21, 24) == ["19", "24"]
    assert labels(17, 18, 19, 20, 21) == ["17", "19", "21"]


def test_only_a_lone_point_is_drawn_as_a_dot():
    drawn = str(LineChart("Capital", [Series("Excess", over_days(0, 100, 200, None, 400))]))
    assert re.findall(r'dots" d="([^"]+)"', drawn) == ["M100.00,0.00 h0.01"]
