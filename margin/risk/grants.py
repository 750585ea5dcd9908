from typing import Final

READ = {"view_election", "view_assumptionset", "view_commoditysetting", "view_commoditycredit", "view_productgroup"}

# Those who ask never decide. Nothing is changed or deleted: a new request follows the old one.
GRANTS: Final = {
    "regulator": READ | {"decide_election", "decide_assumptionset"},
    "officer": READ | {"add_election"},
    "clerk": READ | {"add_election", "add_assumptionset"},
    "auditor": READ,
}
