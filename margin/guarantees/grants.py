from typing import Final

READ = {"view_accountguarantee"}
KEEP = READ | {"edit_accountguarantee"}

GRANTS: Final = {"regulator": READ, "officer": KEEP, "clerk": KEEP, "auditor": READ}
