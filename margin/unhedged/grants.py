from typing import Final

READ = {"view_currencyelection"}
WRITE = {"edit_currencyelection"}

GRANTS: Final = {"regulator": READ, "officer": READ | WRITE, "clerk": READ | WRITE, "auditor": READ}
