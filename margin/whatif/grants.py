from typing import Final

GRANTS: Final = {role: {"calculate_scenario"} for role in ("regulator", "officer", "clerk", "auditor")}
