"""Large tables through the real service: `samewise create`, simulated answers over HTTP, `samewise export`.

    python -m benchmarks.service.file_to_export FOLDER... [--answers 200] [--add] [--restart]

Each FOLDER holds items.csv and truth.csv, as `benchmarks.support.enlarged` writes them, and gets a new
service. Four simulated annotators make no mistakes. The worker's peak memory is read from Linux's /proc.
After the export, --add posts three batches of 100 records. With --restart the worker is killed while the
project is idle, and then an annotator gives an answer a second until the new worker's first round.
"""

import argparse
import asyncio
import csv
import time
from collections.abc import Awaitable, Callable
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil

from benchmarks.accuracy.records import f1
from benchmarks.support.commands import samewise
from oracle_adapters import HttpTransport, SimulatedOracle, run_oracle
from samewise.client import Client
from samewise.formats import read_labels
from service.hosting.stack import local_stack

PROJECT = "large"


def the_worker() -> psutil.Process:
    workers = [child for child in psutil.Process().children(recursive=True) if "worker" in child.cmdline()]
    return max(workers, key=lambda child: child.memory_info().rss)  # The other only supervises it.


def worker_figures() -> str:
    worker = the_worker()
    peak = Path(f"/proc/{worker.pid}/status").read_text().split("VmHWM:")[1].split()[0]
    return f"worker: {sum(worker.cpu_times()[:2]):.1f} CPU s, at most {int(peak) / 1024:,.0f} MiB"


async def published(client: Client, change: Awaitable[dict[str, Any]]) -> None:
    """Make a change to the idle project, and wait for its round."""
    before = (await client.status(PROJECT))["round"]
    await change
    while (await client.status(PROJECT))["round"] == before:  # noqa: ASYNC110
        await asyncio.sleep(0.1)


async def add(client: Client, table: Path, note: Callable[[str], None]) -> None:
    """Add copies of the first records, each without its date of birth."""
    with (table / "items.csv").open(encoding="utf-8", newline="") as file:
        rows = [row | {"id": f"added {row['id']}", "dob": ""} for row in islice(csv.DictReader(file), 300)]
    for first in range(0, len(rows), 100):
        await published(client, client.add_items(PROJECT, rows[first : first + 100]))
        note("100 added")


async def restart(client: Client, truth: dict[str, str], note: Callable[[str], None]) -> None:
    before, waits = (await client.status(PROJECT))["round"], []
    the_worker().kill()
    while (await client.status(PROJECT))["round"] == before:
        began = time.monotonic()
        while not (queries := (await client.lease(PROJECT, "e", wait=20))["queries"]):
            pass
        waits.append(time.monotonic() - began)
        left, right = (truth[queries[0][side]["id"].removeprefix("added ")] for side in ("left", "right"))
        await client.answer(PROJECT, [{"query_id": queries[0]["id"], "value": 1 if left == right else -1}])
        await asyncio.sleep(1)
    note(f"restarted: {len(waits)} answers meanwhile, longest wait {max(waits):.2f} s")


async def measure(table: Path, options: argparse.Namespace, folder: Path) -> None:
    def note(event: str) -> None:
        print(f"{time.monotonic() - began:7.1f} s  {event:28} {worker_figures()}", flush=True)

    truth = read_labels(table / "truth.csv")
    async with local_stack(folder) as stack, stack.client() as client:
        print(f"{len(truth):,} records")
        began, stage = time.monotonic(), None
        await samewise(
            stack, "create", PROJECT, table / "items.csv", "--seed", 0, "--budget", options.answers
        )
        note("created")
        while not (status := await client.status(PROJECT))["round"]:
            if (preparation := status.get("preparation")) and preparation["stage"] != stage:
                note(stage := preparation["stage"])
            await asyncio.sleep(0.5)
        note("first round")
        async with HttpTransport(PROJECT, stack.url, stack.token) as transport:
            await run_oracle(SimulatedOracle(truth, noise=0, seed=0), transport, annotators=list("abcd"))
        status = await client.status(PROJECT)
        note(f"{status['answers']} answers, {status['round']} rounds")
        await samewise(stack, "export", PROJECT, "-o", folder / "result.csv")
        note("exported")
        if options.add or options.restart:
            await published(client, client.configure(PROJECT, budget=None))
            note("budget lifted")
        if options.add:
            await add(client, table, note)
        if options.restart:
            await restart(client, truth, note)
    rows = read_labels(folder / "result.csv", column="cluster_id")
    true, found = [truth[item] for item in rows], list(rows.values())
    score = f1(*(np.unique(labels, return_inverse=True)[1] for labels in (true, found)))
    print(f"{len(rows):,} rows, F1 {score:.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--answers", type=int, default=200)
    parser.add_argument("--add", action="store_true")
    parser.add_argument("--restart", action="store_true")
    options = parser.parse_args()
    for table in options.tables:
        with TemporaryDirectory() as folder:
            asyncio.run(measure(table, options, Path(folder)))


if __name__ == "__main__":
    main()
