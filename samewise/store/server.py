"""One Redis server: all of the store, or one node of a cluster."""

from redis.asyncio import Redis

from samewise.store.pipelining import Fences, Pipeliner, fence_by_message
from samewise.store.primary import Primary


class Server:
    def __init__(
        self, url: str, replicas: int, name: str = "Redis", fences: Fences = fence_by_message
    ) -> None:
        self.name = name
        self._primary = Primary(url)
        self.send = Pipeliner(self._primary, replicas, fences).send

    @property
    def redis(self) -> Redis:
        """The client, which a failover replaces."""
        return self._primary.redis

    async def close(self) -> None:
        await self._primary.close()
