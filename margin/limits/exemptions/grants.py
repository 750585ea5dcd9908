from typing import Final

READ = {"view_exemption", "view_decision"}

GRANTS: Final = {
    "regulator": READ | {"add_exemption", "add_decision"},
    "officer": READ | {"add_exemption"},
    "auditor": READ,
}
