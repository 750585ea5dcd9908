from tests.walk import ALL, Route

ROUTES = {
    "web:health": Route(ALL, public=True),
    "api:root": Route(ALL, write=ALL),
    "api:schema": Route(ALL),
    "api:docs": Route(ALL),
}
