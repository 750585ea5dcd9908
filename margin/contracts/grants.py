from typing import Final

READ = {"view_contractterms", "view_eligibility", "view_fixing"}
WRITE = {"edit_contractterms", "edit_eligibility", "edit_fixing"}

GRANTS: Final = {"regulator": READ | WRITE, "officer": READ, "clerk": READ | WRITE, "auditor": READ}
