from typing import Final

READ = {
    "view_election",
    "view_assumptionset",
    "view_commoditysetting",
    "view_commoditycredit",
    "view_productgroup",
    "view_tiercharge",
    "view_riskfile",
}

# Those who ask never decide. No request is changed or deleted: a new one follows the old one.
GRANTS: Final = {
    "regulator": READ | {"decide_election", "decide_assumptionset"},
    "officer": READ | {"add_election"},
    "clerk": READ | {"add_election", "add_assumptionset", "add_riskfile", "delete_riskfile"},
    "auditor": READ,
}
