from typing import Final

READ = {"view_total", "view_limitnotice", "view_tradingvolume"}
SCHEDULE = {"edit_limitnotice", "edit_tradingvolume"}

GRANTS: Final = {"regulator": READ | SCHEDULE, "officer": READ, "clerk": READ | SCHEDULE, "auditor": READ}
