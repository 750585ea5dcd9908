from typing import Final

READ = {"view_rulebookperiod", "view_parametervalue", "view_specialrequirement"}

# Only the administrator dates rulebooks and amends their numbers.
GRANTS: Final = {"regulator": READ | {"edit_specialrequirement"}, "officer": READ, "clerk": READ, "auditor": READ}
