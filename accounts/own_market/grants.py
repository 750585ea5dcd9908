from typing import Final

READ = {"view_ownquote"}

GRANTS: Final = {"regulator": READ, "officer": READ, "clerk": READ | {"adopt_ownquote"}, "auditor": READ}
