"""What a user may do about a holder's position, as links to forms that are already filled in."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from margin.limits.holders.directory import identities
from margin.limits.keys import FIRM, ClassKey, Party
from tabular.web.navigation import Link


def remedies(user: Any, party: Party, key: ClassKey, side: str, **report: Any) -> list[Link]:
    """Return the links by which a firm's officer reports a position or requests an exemption; none for anyone else.

    `report` gives more values with which to fill in the immediate report.
    """
    if user.participant_id != party.participant_id:
        return []
    reference = "" if party.client_id == FIRM else identities([party])[party].reference
    subject = {"client": reference, "underlying": key.underlying_id, "side": side}
    if key.on_future:
        subject["on_future"] = "on"
    return [
        Link(_("Report to the Bourse at once"), reverse("reports:new-immediate", query=subject | report)),
        Link(_("Request an exemption"), reverse("exemptions:request", query=subject)),
    ]
