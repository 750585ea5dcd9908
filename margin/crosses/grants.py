from typing import Final

READ = {"view_crossrule", "view_cross", "view_marketmakerrequest"}
# A firm may correct a trade that it has reported, but not take it back.
REPORT = {"add_cross", "change_cross", "add_marketmakerrequest", "change_marketmakerrequest"}
KEEP = {"edit_crossrule", "edit_cross", "edit_marketmakerrequest"}

GRANTS: Final = {"regulator": READ | KEEP, "officer": READ | REPORT, "clerk": READ | KEEP, "auditor": READ}
