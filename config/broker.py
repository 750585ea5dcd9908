"""Kombu's Redis transport, mended so that a worker outlives its broker.

When Redis goes away while a task is unacknowledged, Kombu 5.7 uses the closed channel and raises an `AttributeError`,
which stops the worker. A connection error makes it reconnect instead.
"""

from typing import Any

from kombu.transport import redis
from redis import exceptions


class Channel(redis.Channel):
    def _connparams(self, *args: Any, **kwargs: Any) -> Any:
        if self.connection is None or self.connection.client is None:
            raise exceptions.ConnectionError("The channel is closed.")
        return super()._connparams(*args, **kwargs)  # type: ignore[misc]


class Transport(redis.Transport):
    Channel = Channel
