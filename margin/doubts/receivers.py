from typing import Any

from django.dispatch import receiver

from margin.doubts import findings
from margin.doubts.prices import close_doubt, doubted_closes
from rates.models import FLOATING_CLASSES, Underlying
from rates.signals import rates_updated


@receiver(rates_updated)
def follow_closes(underlying: Underlying, **_: Any) -> None:
    """A close that jumps has its finding even if no account holds the security."""
    if underlying.asset_class not in FLOATING_CLASSES:
        findings.follow(None, [findings.CLOSE], map(close_doubt, doubted_closes()))
