from tests.walk import DESK, Route

ROUTES = {"operations:status": Route(DESK), "api:operations-status": Route(DESK)}
