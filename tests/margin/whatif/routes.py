from tests.walk import ALL, Route

ROUTES = {"whatif:calculator": Route(ALL), "api:what-if-list": Route((), write=ALL)}
