"""A primary and its replica behind one address, which moves as a DNS name does: open connections stay."""

import asyncio
from contextlib import AsyncExitStack, asynccontextmanager

from redis.asyncio import Redis

from tests.faults.proxy import Proxy
from tests.redis_server import SYSTEM_REDIS, RedisServer
from tests.stack import PATIENCE_SECONDS, free_port
from tests.store.helpers import until

PASSWORD = "password-of-the-tests"


class RedisPair:
    @classmethod
    @asynccontextmanager
    async def start(cls, folder, binary=SYSTEM_REDIS):
        async with AsyncExitStack() as stack:
            pair = cls()
            pair.primary, pair.replica = (_server(stack, folder / name, binary) for name in ("one", "two"))
            pair.proxy = Proxy(lambda: asyncio.open_unix_connection(pair.primary.socket))
            pair.url = f"redis://:{PASSWORD}@127.0.0.1:{await pair.proxy.listen(stack)}"
            await pair.follow()
            await pair.in_step()
            yield pair

    def client(self, server=None):
        return Redis.from_url((server or self.primary).url, password=PASSWORD)

    async def restart_primary(self):
        await self._crash(self.primary)

    async def promote_replica(self):
        """Both servers now take writes, and the address still names the old one."""
        await self.in_step()
        async with self.client(self.replica) as redis:
            await redis.replicaof("NO", "ONE")

    async def replace_primary(self, *, crash=False):
        """Move the address, and make the old primary follow the new one, which drops what only it has."""
        self.primary, self.replica = self.replica, self.primary
        if crash:
            await self._crash(self.replica)
        await self.follow()

    async def follow(self):
        async with self.client(self.replica) as redis:
            await redis.replicaof("127.0.0.1", self.primary.port)

    async def in_step(self):
        """Wait until the replica is fit to promote. After a full copy it must first rewrite its file."""

        async def fit():
            info = await redis.info()
            rewriting = info["aof_rewrite_in_progress"] or info["aof_rewrite_scheduled"]
            return info["master_link_status"] == "up" and not rewriting

        async with self.client(self.replica) as redis:
            await until(fit, PATIENCE_SECONDS)

    async def _crash(self, server):
        async def loaded():
            return not (await redis.info("persistence"))["loading"]

        server.kill()
        await asyncio.to_thread(server.start)
        async with self.client(server) as redis:
            await until(loaded, PATIENCE_SECONDS)


def _server(stack, folder, binary):
    folder.mkdir()
    port = free_port()
    options = ["--bind", "127.0.0.1", "--port", str(port), "--repl-diskless-sync", "no", "--hz", "100"]
    options += ["--requirepass", PASSWORD, "--masterauth", PASSWORD]
    server = stack.enter_context(RedisServer(folder, *options, binary=binary))
    server.port = port
    return server
