"""Two services, two workers and a Redis with its replica, as processes, and the ways in which they fail."""

import asyncio
import signal
import subprocess
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial

from redis.exceptions import OutOfMemoryError

from samewise.store.layout import key
from tests.faults.proxy import Proxy
from tests.redis_pair import RedisPair
from tests.stack import PATIENCE_SECONDS, SAMEWISE, TOKEN, clean_env, free_port
from tests.store.helpers import until


class Child:
    def __init__(self, log, *arguments):
        self._log, self._arguments = log, arguments

    def __enter__(self):
        self._start()
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def kill_and_restart(self):
        self.__exit__()
        self._start()

    def _start(self):
        command, env = [*SAMEWISE, *map(str, self._arguments)], clean_env(SAMEWISE_TOKEN=TOKEN)
        self.process = subprocess.Popen(command, env=env, stdout=self._log, stderr=self._log)


class Deployment:
    """Services and workers reach Redis through one proxy, and clients reach each service through another."""

    @classmethod
    @asynccontextmanager
    async def start(cls, folder):
        async with AsyncExitStack() as stack:
            deployment = cls()
            await deployment._start(stack, folder)
            yield deployment

    async def _start(self, stack, folder):
        self.redis = await stack.enter_async_context(RedisPair.start(folder))
        self.redis_proxy = self.redis.proxy
        url = f"{self.redis.url}?wait_for_replicas=1"
        log = stack.enter_context((folder / "processes.log").open("w"))
        self.workers = [stack.enter_context(Child(log, "worker", "--redis-url", url)) for _ in range(2)]
        self.services, self.http_proxies, self.urls = [], [], []
        for port in (free_port(), free_port()):
            flags = ("--port", port, "--redis-url", url, "--data-dir", folder / str(port))
            self.services.append(stack.enter_context(Child(log, "serve", *flags)))
            self.http_proxies.append(Proxy(partial(asyncio.open_connection, "127.0.0.1", port)))
            self.urls.append(f"http://127.0.0.1:{await self.http_proxies[-1].listen(stack)}")

    async def workers_ready(self):
        async def both_checked_in():
            async with self.redis.client() as redis:
                names = b" ".join(await redis.zrange("samewise:workers", 0, -1)).decode()
            return all(f"-{worker.process.pid}-" in names for worker in self.workers)

        await until(both_checked_in, PATIENCE_SECONDS)

    async def freeze_worker_in_round(self, current_project):
        """Stop a worker while it holds a project's lock, and return it."""

        async def catch():
            project = key(current_project(), "project")
            lock, name = await redis.hmget(project, "lock", "worker")
            for worker in self.workers:
                if lock and name and f"-{worker.process.pid}-" in name.decode():
                    worker.process.send_signal(signal.SIGSTOP)
                    await asyncio.sleep(0.05)  # What it had already sent may still end the round.
                    if await redis.hget(project, "lock"):
                        return worker
                    worker.process.send_signal(signal.SIGCONT)
            return None

        async with self.redis.client() as redis:
            return await until(catch, PATIENCE_SECONDS)

    @asynccontextmanager
    async def memory_full(self):
        async with self.redis.client() as redis:
            used = (await redis.info("memory"))["used_memory"]
            await redis.config_set("maxmemory", used + 2**20)
            with suppress(OutOfMemoryError):
                while True:
                    await redis.rpush("ballast", bytes(2**14))
            # Buffers come and go, which would leave room for a while.
            await redis.config_set("maxmemory", used // 2)
            yield
            await redis.delete("ballast")
            await redis.config_set("maxmemory", 0)
