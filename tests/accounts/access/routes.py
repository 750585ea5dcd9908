from accounts.access.models import Token
from accounts.access.tokens import issue
from tests.walk import ALL, Route, resource

ROUTES = {
    "access:sign-in": Route(ALL, public=True),
    "access:ask-for-reset": Route(ALL, public=True),
    "access:reset": Route(ALL, public=True, arguments=lambda desk: ["MQ", "expired"]),
    "access:language": Route(ALL, public=True),
    "access:sign-out": Route((), write=ALL),
    "access:enter-code": Route(ALL, write=ALL),
    "access:profile": Route(ALL),
    "access:change-password": Route(ALL, write=ALL),
    "access:set-up-second-factor": Route(ALL, write=ALL),
    "access:remove-second-factor": Route(ALL, write=ALL),
    "access:tokens": Route(ALL),
    "access:new-token": Route(ALL, write=ALL),
    "access:revoke-token": Route(ALL, write=ALL),
    **resource("tokens", ALL),
    "api:tokens-revoke": Route((), write=ALL),
    "api:users-me": Route(ALL),
}


def furnish(desk):
    issue(Token(owner=desk.user("officer"), name="Alpha's feed", role="officer", participant=desk.alpha))
