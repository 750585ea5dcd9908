from typing import Final

READ = {"view_houserate"}
KEEP = READ | {"edit_houserate"}

GRANTS: Final = {"regulator": READ, "officer": KEEP, "clerk": KEEP, "auditor": READ}
