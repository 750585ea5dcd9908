from datetime import date

import pytest

from rates.models import MarginRate, Underlying


@pytest.fixture
def euro(desk):
    currency = Underlying.objects.get(symbol="EUR")
    desk.close("EUR", "1.5")
    MarginRate.objects.create(underlying=currency, effective_from=date(2005, 1, 1), rate=4)
    return currency
