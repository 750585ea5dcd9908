from typing import Final

READ = {"view_reportedrequirement"}
KEEP = READ | {"edit_reportedrequirement"}

# An examiner often gets the firm's file directly, and it changes no figure.
GRANTS: Final = {"regulator": KEEP, "officer": KEEP, "clerk": KEEP, "auditor": READ}
