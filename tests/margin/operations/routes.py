from tests.walk import DESK, Route

ROUTES = {"operations:metrics": Route(DESK), "operations:status": Route(DESK), "api:operations-status": Route(DESK)}
