"""Answers a second through `samewise serve`, against a bare aiohttp handler that appends to a stream.

    python -m benchmarks.service.throughput [--seconds 5] [--repeats 3]

Both write to the same embedded Valkey, with `appendfsync always`. The service's worker runs and folds the
answers meanwhile. The load is a closed loop of keep-alive connections, from this process.
"""

import argparse
import asyncio
import itertools
import json
import multiprocessing
import os
import random
import resource
import socket
import statistics
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path

from aiohttp import web
from redis.asyncio import Redis

from samewise.client import Client
from service.hosting.embedded import embedded_server

TOKEN = "benchmark"
CONNECTIONS = 64
ITEMS = 1000
CLUSTERS = 20
BATCH = 100
POLLERS = 1000
# No target, so that the project runs, and its rounds wake the long polls, for as long as the load lasts.
SETTINGS = {"target": None, "oracles": {"crowd": {"cost": 1}, "capped": {"cost": 2, "cap": 0}}}


@dataclass(frozen=True)
class Result:
    answers: int
    rate: float
    p99: float


def run_bare_handler(listener: socket.socket, redis_url: str) -> None:
    redis = Redis.from_url(redis_url)

    async def append(request: web.Request) -> web.Response:
        await redis.xadd("bare", {"body": await request.read()})
        return web.json_response({"accepted": 1})

    app = web.Application()
    app.router.add_post("/{path:.*}", append)
    web.run_app(app, sock=listener, access_log=None, print=None)


@contextmanager
def bare_handler(redis_url: str) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        process = multiprocessing.get_context("spawn").Process(
            target=run_bare_handler, args=(listener, redis_url)
        )
        process.start()
        try:
            yield listener.getsockname()[1]
        finally:
            process.terminate()
            process.join()


@asynccontextmanager
async def service(redis_url: str) -> AsyncIterator[int]:
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "service.cli", "serve", "--port", "0", "--workers", "1"),
        env={**os.environ, "SAMEWISE_TOKEN": TOKEN, "SAMEWISE_REDIS_URL": redis_url},
        stdout=asyncio.subprocess.PIPE,
    )
    assert process.stdout is not None
    try:
        yield int((await process.stdout.readline()).rpartition(b":")[2])
    finally:
        process.terminate()
        await process.wait()


def requests(project: str, batch: int, seed: int) -> Iterator[bytes]:
    """Truthful answers about random pairs, encoded ahead of time so that the load costs little."""
    rng, encoded = random.Random(seed), []
    for _ in range(50_000 // batch):
        pairs = (rng.sample(range(ITEMS), 2) for _ in range(batch))
        answers = [
            {
                "left": str(a),
                "right": str(b),
                "value": -1 if (a - b) % CLUSTERS else 1,
                "annotator": f"a{a % 64}",
            }
            for a, b in pairs
        ]
        body = json.dumps({"answers": answers})
        head = f"POST /v1/projects/{project}/answers HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {TOKEN}\r\n"
        encoded.append(f"{head}Content-Length: {len(body)}\r\n\r\n{body}".encode())
    return itertools.cycle(encoded)


async def load(port: int, source: Iterator[bytes], batch: int, seconds: float) -> Result:
    latencies: list[float] = []

    async def connection() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while (sent := time.perf_counter()) < started + seconds:
            writer.write(next(source))
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(head.partition(b"Content-Length: ")[2].partition(b"\r")[0]))
            assert head.startswith(b"HTTP/1.1 200"), body
            latencies.append(time.perf_counter() - sent)
        writer.close()

    started = time.perf_counter()
    await asyncio.gather(*(connection() for _ in range(CONNECTIONS)))
    answers = batch * len(latencies)
    return Result(
        answers, answers / (time.perf_counter() - started), statistics.quantiles(latencies, n=100)[-1]
    )


async def long_polls(client: Client, project: str) -> list[asyncio.Task[object]]:
    """Annotators on the project that takes the answers; their oracle's cap keeps them waiting."""
    polls: list[asyncio.Task[object]] = []
    for number in range(POLLERS):
        polls.append(
            asyncio.create_task(client.lease(project, f"waiting{number}", wait=300, oracle="capped"))
        )
        await client.status(project)  # one at a time, so that all have arrived when the load starts
    return polls


async def load_service(port: int, batch: int, seconds: float, seed: int, *, polled: bool = False) -> Result:
    async with Client(f"http://127.0.0.1:{port}", TOKEN) as client:
        await client.create("load", map(str, range(ITEMS)), {**SETTINGS, "seed": seed})
        while not (await client.lease("load", "first", wait=60))["queries"]:
            pass  # the worker is still compiling
        polls = await long_polls(client, "load") if polled else []
        result = await load(port, requests("load", batch, seed), batch, seconds)
        assert not any(poll.done() for poll in polls)
        assert (await client.status("load"))["answers"] == result.answers
        for poll in polls:
            poll.cancel()
        await client.delete("load")
    return result


async def measure(seconds: float, repeats: int) -> dict[str, list[Result]]:
    results: dict[str, list[Result]] = {}
    with tempfile.TemporaryDirectory() as folder:
        async with embedded_server(Path(folder)) as redis_url, service(redis_url) as port:
            with bare_handler(redis_url) as bare_port:
                await load(bare_port, requests("load", 1, 0), 1, 3)  # wait for it to start
                for seed in range(repeats):
                    for name, result in {
                        "single answers": await load_service(port, 1, seconds, seed),
                        "bare handler": await load(bare_port, requests("load", 1, seed), 1, seconds),
                        f"single, {POLLERS} long polls": await load_service(
                            port, 1, seconds, seed, polled=True
                        ),
                        f"batches of {BATCH}": await load_service(port, BATCH, seconds, seed),
                    }.items():
                        results.setdefault(name, []).append(result)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 8192), most_files))
    results = asyncio.run(measure(options.seconds, options.repeats))
    print(f"{'median of ' + str(options.repeats):<26}{'answers/s':>10}{'x bare':>8}{'p99 ms':>8}")
    for name, runs in results.items():
        ratio = statistics.median(
            run.rate / bare.rate for run, bare in zip(runs, results["bare handler"], strict=True)
        )
        rate, p99 = statistics.median(run.rate for run in runs), statistics.median(run.p99 for run in runs)
        print(f"{name:<26}{rate:>10,.0f}{ratio:>8.2f}{1000 * p99:>8.0f}")


if __name__ == "__main__":
    main()
