"""A signed quantity, however the file tells long from short."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from tabular.columns import Choice, Column, Number
from tabular.problems import BadValue
from tabular.wording import N_, Message

SIDE = Choice(
    {
        "long": ("l", "buy", "b", "bought", "+", "achat", "a", "position acheteur", "longue", "en compte"),
        "short": ("s", "sell", "sold", "-", "vente", "v", "position vendeur", "court", "courte", "à découvert"),
    },
    french={"long": "acheteur", "short": "vendeur"},
)

QUANTITY_COLUMNS = (
    Column(
        "quantity",
        Number(),
        en=("Quantity", "qty", "contracts", "position", "net quantity", "net position", "number of contracts"),
        fr=("Quantité", "qté", "contrats", "nombre de contrats", "quantité nette", "position nette"),
        signed=True,
        help=N_("Negative when short, unless another column gives the side. Or give the long and short quantities."),
    ),
    Column(
        "side",
        SIDE,
        en=("Side", "long/short", "long or short", "L/S", "buy/sell", "B/S", "direction", "position type"),
        fr=("Sens", "côté", "acheteur/vendeur", "achat/vente", "A/V", "long/court", "type de position"),
    ),
    Column(
        "long",
        Number(minimum=0),
        en=("Long", "long quantity", "quantity long", "long qty", "qty long", "long position", "long contracts"),
        fr=("Acheteur", "position acheteur", "quantité acheteur", "qté acheteur", "quantité longue", "en compte"),
    ),
    Column(
        "short",
        Number(),
        en=("Short", "short quantity", "quantity short", "short qty", "qty short", "short position", "short contracts"),
        fr=(
            "Vendeur",
            "position vendeur",
            "quantité vendeur",
            "qté vendeur",
            "quantité courte",
            "court",
            "à découvert",
        ),
    ),
)


def signed_quantity(values: Mapping[str, Any]) -> Decimal:
    """Negative when short, from a row read with `QUANTITY_COLUMNS`. Long and short on one row are netted."""
    quantity: Decimal | None = values["quantity"]
    side, long, short = values["side"], values["long"], values["short"]
    if quantity is not None and side == "short":
        quantity = -abs(quantity)
    if long is not None or short is not None:
        net = Decimal((long or 0) - abs(short or 0))
        if quantity is not None and quantity != net:
            cause = Message("{quantity} is not the long less the short quantity, {net}.", quantity=quantity, net=net)
            raise BadValue(cause, "quantity")
        quantity = net
    if quantity is None:
        raise BadValue(Message("A value is required."), "quantity")
    if side and quantity and (quantity < 0) != (side == "short"):
        raise BadValue(Message("The side contradicts the quantity, {quantity}.", quantity=quantity), "side")
    return quantity
