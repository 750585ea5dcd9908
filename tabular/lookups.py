import json
from typing import Any

from django.db import models


@models.ForeignObject.register_lookup
@models.IntegerField.register_lookup
class Among(models.Lookup):  # type: ignore[type-arg]
    """`account__among=ids` is `account__in=ids`, sent as one value: quicker for many ids, and with no limit to them."""

    lookup_name = "among"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        column, parameters = self.process_lhs(compiler, connection)
        ids = json.dumps(list(map(int, self.rhs)))
        if connection.vendor == "postgresql":
            return f"{column} = ANY(%s::bigint[])", [*parameters, f"{{{ids[1:-1]}}}"]
        return f"{column} IN (SELECT value FROM json_each(%s))", [*parameters, ids]
