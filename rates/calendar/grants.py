from typing import Final

READ = {"view_holiday"}
WRITE = {"add_holiday", "change_holiday"}

GRANTS: Final = {"regulator": READ | WRITE, "officer": READ, "clerk": READ | WRITE, "auditor": READ}
