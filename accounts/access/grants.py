from typing import Final

OWN_TOKENS = {"view_token", "add_token", "change_token"}

GRANTS: Final = {
    "regulator": OWN_TOKENS,
    "officer": OWN_TOKENS,
    "clerk": OWN_TOKENS,
    "auditor": OWN_TOKENS | {"view_secondfactorrule"},
}
