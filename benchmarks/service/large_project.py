"""50,000 records through the whole service: created, prepared, answered over HTTP and exported.

    python -m benchmarks.service.large_project --data FOLDER [--answers 3000] [--share 1]

FOLDER holds splink_historical_50k/{items,truth}.csv. Four simulated annotators make no mistakes. The score is
pairwise F1, read at each of `--answers` after the budget has stopped the project there.
"""

import argparse
import asyncio
import csv
import random
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from sklearn.metrics.cluster import pair_confusion_matrix

from oracle_adapters import HttpTransport, SimulatedOracle, run_oracle
from samewise.client import Client
from samewise.formats import read_labels
from service.hosting.stack import local_stack

PROJECT = "large"


async def wait_for_first_round(client: Client) -> float:
    """Return the longest that a status request took meanwhile."""
    slowest, stage = 0.0, None
    while True:
        began = time.monotonic()
        status = await client.status(PROJECT)
        slowest = max(slowest, time.monotonic() - began)
        if status["round"]:
            return slowest
        if (preparation := status.get("preparation")) and preparation["stage"] != stage:
            print(f"  {(stage := preparation['stage'])}", flush=True)
        await asyncio.sleep(0.2)


async def report(client: Client, truth: dict[str, str], began: float) -> None:
    status, placed = await client.status(PROJECT), (await client.clusters(PROJECT))["items"]
    (_, invented), (missed, found) = pair_confusion_matrix(
        [truth[item["id"]] for item in placed], [item["cluster"] for item in placed]
    )
    workers = [child for child in psutil.Process().children(recursive=True) if "worker" in child.cmdline()]
    worker = max(workers, key=lambda child: child.memory_info().rss)  # The other only supervises it.
    print(
        f"{status['answers']:7,} {2 * found / (2 * found + invented + missed):6.3f} {status['round']:7} "
        f"{time.monotonic() - began:8.0f} {sum(worker.cpu_times()[:2]):13.0f} "
        f"{worker.memory_info().rss / 2**20:11.0f}",
        flush=True,
    )


async def measure(options: argparse.Namespace, items: list[dict[str, str]], truth: dict[str, str]) -> None:
    oracle = SimulatedOracle(truth, noise=0, seed=options.seed)
    with TemporaryDirectory() as folder:
        async with local_stack(Path(folder)) as stack, stack.client() as client:
            began = time.monotonic()
            await client.create(PROJECT, items, {"seed": options.seed, "budget": 1, "target": None})
            print(f"{len(items):,} items stored in {time.monotonic() - began:.1f} s")
            slowest = await wait_for_first_round(client)
            print(f"The status took at most {slowest:.2f} s during the preparation")
            print("answers     F1  rounds  seconds  worker CPU s  worker MiB")
            await report(client, truth, began)
            for budget in options.answers:
                await client.configure(PROJECT, budget=budget)
                async with HttpTransport(PROJECT, stack.url, stack.token) as transport:
                    await run_oracle(oracle, transport, annotators=list("abcd"))
                await report(client, truth, began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--answers", type=int, nargs="+", default=[300, 3000])
    parser.add_argument("--share", type=float, default=1, help="of the records, for a short run")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    data = options.data / "splink_historical_50k"
    with (data / "items.csv").open(encoding="utf-8", newline="") as file:
        items = list(csv.DictReader(file))
    items = items[: round(options.share * len(items))]
    random.Random(options.seed).shuffle(items)  # The published rows follow the clusters.
    asyncio.run(measure(options, items, read_labels(data / "truth.csv")))


if __name__ == "__main__":
    main()
