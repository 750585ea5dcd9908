from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from rates.models import AssetClass, Underlying


def of_class(*classes: AssetClass) -> dict[str, Any]:
    """The arguments of a relation to an underlying of these classes."""
    return {
        "to": Underlying,
        "on_delete": models.PROTECT,
        "related_name": "+",
        "limit_choices_to": {"asset_class__in": [each.value for each in classes]},
    }


class Fact(models.Model):
    """A fact about an underlying. It checks the asset class, so that files and the API are held to it as forms are."""

    class Meta:
        abstract = True

    def clean(self) -> None:
        for field in self._meta.fields:
            if isinstance(field, models.ForeignKey) and getattr(self, field.attname):
                underlying = getattr(self, field.name)
                allowed: Any = field.get_limit_choices_to()
                if underlying.asset_class not in allowed["asset_class__in"]:
                    names = {"symbol": underlying.symbol, "class": underlying.get_asset_class_display()}
                    raise ValidationError({field.name: _("%(symbol)s is of another class: %(class)s.") % names})
