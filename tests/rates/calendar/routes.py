from tests.walk import ALL, Route, resource

ROUTES = {"calendar:holidays": Route(ALL), **resource("holidays", ALL, write={"regulator", "clerk"})}
