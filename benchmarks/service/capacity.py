"""What one Redis and one worker carry, in CPU time and memory.

    python -m benchmarks.service.capacity [--projects 1 20 200 1000] [--seconds 15] [--rate 100]

Simulated annotators, two for each project of 500 items, give `--rate` answers a second in all, straight
through the store. Then a large project is created beside a small one, to see how long the small one waits.
"""

import argparse
import asyncio
import random
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from redis.asyncio import Redis

from samewise import Settings
from samewise.store import Answer, Store
from service.api.metrics import Metrics
from tests.redis_server import RedisServer
from tests.stack import SAMEWISE
from tests.store.helpers import items, until

ITEMS, CLUSTERS = 500, 10


async def annotate(store: Store, project: str, name: str, pause: float, waits: list[float]) -> None:
    while True:
        await asyncio.sleep(random.expovariate(1 / pause))
        asked_at = time.monotonic()
        for lease in (await store.leases.take(project, name, wait=30)).leases:
            waits.append(time.monotonic() - asked_at)
            left, right = (int(item["id"][1:]) % CLUSTERS for item in (lease.left, lease.right))
            await store.answers.add(
                project, [Answer(1 if (left == right) != (random.random() < 0.1) else -1, lease.id)]
            )


async def create(store: Store, projects: list[str], count: int = ITEMS) -> None:
    async def all_began() -> bool:
        return all(status.round for status in await store.projects.statuses())

    for project in projects:
        await store.projects.create(project, items(count), Settings(target=None, seed=0))
    await until(all_began, 600)


async def rounds(store: Store) -> int:
    return sum(status.round for status in await store.projects.statuses())


def cpu_seconds(process: psutil.Process) -> float:
    return float(sum(process.cpu_times()[:2]))


async def steady(
    store: Store, processes: list[psutil.Process], count: int, options: argparse.Namespace
) -> None:
    projects, waits = [f"p{count}-{n}" for n in range(count)], list[float]()
    await create(store, projects)
    before, rounds_before = list(map(cpu_seconds, processes)), await rounds(store)
    pause = 2 * count / options.rate
    crowd = [
        asyncio.create_task(annotate(store, each, name, pause, waits)) for each in projects for name in "ab"
    ]
    await asyncio.sleep(options.seconds)
    for annotator in crowd:
        annotator.cancel()
    redis, worker = (
        1000 * (cpu_seconds(each) - start) for each, start in zip(processes, before, strict=True)
    )
    ran, began = await rounds(store) - rounds_before, time.process_time()
    await Metrics().scrape(store)
    scrape = 1000 * (time.process_time() - began)
    print(
        f"{count:8} {len(waits):8} {ran:7} {worker / ran:16.1f} {worker / len(waits):17.2f} "
        f"{redis / len(waits):16.2f} {1000 * np.quantile(waits, 0.99):13.0f} "
        f"{processes[1].memory_info().rss / 2**20:11.0f} {scrape:10.0f}",
        flush=True,
    )
    for project in projects:
        await store.projects.delete(project)


async def stored_bytes(store: Store, redis: Redis) -> None:
    async def used() -> int:
        return sum(
            [await redis.memory_usage(key, samples=0) or 0 for key in await redis.keys("samewise:{sized}*")]
        )

    await create(store, ["sized"], 5000)
    empty, answers = await used(), 0
    while answers < 3000:
        leases = (await store.leases.take("sized", "annotator", count=500, wait=30)).leases
        answers += (await store.answers.add("sized", [Answer(-1, lease.id) for lease in leases])).accepted
    print(
        f"Redis holds {empty / 5000:.0f} bytes an item (id only) "
        f"and {(await used() - empty) / answers:.0f} an answer"
    )
    await store.projects.delete("sized")


async def beside_a_large_project(store: Store, count: int) -> None:
    async def fold_times() -> None:
        while True:
            began = time.monotonic()
            await store.answers.add("small", [Answer(-1, left="i0", right="i1")])
            await until(folded)
            seconds.append(time.monotonic() - began)

    async def folded() -> bool:
        status = await store.projects.status("small")
        return status.answers_folded == status.answers

    await create(store, ["small"])
    seconds: list[float] = []
    small, began = asyncio.create_task(fold_times()), time.monotonic()
    await create(store, ["large"], count)
    small.cancel()
    print(
        f"{count:,} items reached their first round in {time.monotonic() - began:.1f} s. Meanwhile a small "
        f"project's answers were folded in {np.median(seconds):.2f} s (median), at most {max(seconds):.2f} s"
    )


async def measure(url: str, processes: list[psutil.Process], options: argparse.Namespace) -> None:
    async with Store.connect(url) as store, Redis.from_url(url) as redis:
        await stored_bytes(store, redis)
        print(
            "projects  answers  rounds  worker ms/round  worker ms/answer  Redis ms/answer  "
            "lease p99 ms  worker MiB  scrape ms"
        )
        for count in options.projects:
            await steady(store, processes, count, options)
        await beside_a_large_project(store, options.large)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--projects", type=int, nargs="+", default=[1, 20, 200, 1000])
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--rate", type=float, default=100)
    parser.add_argument("--large", type=int, default=200_000)
    options = parser.parse_args()
    with (
        TemporaryDirectory() as folder,
        RedisServer(Path(folder)) as server,
        subprocess.Popen([*SAMEWISE, "worker", "--redis-url", server.url]) as worker,
    ):
        try:
            asyncio.run(
                measure(server.url, [psutil.Process(each.pid) for each in (server.process, worker)], options)
            )
        finally:
            worker.terminate()


if __name__ == "__main__":
    main()
