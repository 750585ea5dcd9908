from accounts.signals import announce_book_change
from margin.rulebooks.models import ParameterValue, RulebookPeriod, SpecialRequirement
from rates.signals import announce_market_change, on_change


def rules_changed(row: RulebookPeriod | ParameterValue) -> None:
    announce_market_change(row.effective_from, None)


on_change(RulebookPeriod)(rules_changed)
on_change(ParameterValue)(rules_changed)


@on_change(SpecialRequirement)
def special_requirement_changed(special: SpecialRequirement) -> None:
    days = special.effective_from, special.effective_until
    if special.account:
        announce_book_change(special.account.participant_id, *days, accounts=[special.account.pk])
    else:
        announce_market_change(*days)
