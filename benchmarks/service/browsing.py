"""How long the dashboard's routes take on a large project, against reading all its clusters once.

python -m benchmarks.service.browsing [--items 50000] [--answers 200000]
"""

import random
import statistics
import tempfile
import time
from pathlib import Path

import click

from benchmarks.support.made_up_records import made_up
from samewise.client import SyncClient
from tests.stack import serving

REPEATS = 5
BATCH = 5000
CALLS = {
    "Clusters, least sure first": "browse/clusters",
    "A search": "browse/clusters?search=an+e",
    "An item's cluster": "browse/members?item=7",
    "An item's answers": "browse/answers?item=7",
    "Overruled answers": "browse/answers?overruled=true",
    "A pair's answers": "browse/pair?left=4&right=7",
    "Baseline: `GET /clusters`": "clusters",
}


def fill(client: SyncClient, items: int, answers: int) -> None:
    """Simulated answers on neighbouring items, which belong together in fours; one in ten is wrong."""
    rows, _ = made_up("people", count=items)
    client.create("large", [{**row, "id": str(at)} for at, row in enumerate(rows)], {"strategy": "uniform"})
    dice = random.Random(0)

    def answer() -> dict[str, object]:
        left = dice.randrange(len(rows) - 4)
        right = left + dice.randint(1, 4)
        same = (left // 4 == right // 4) != (dice.random() < 0.1)
        return {"left": str(left), "right": str(right), "value": 1 if same else -1}

    for start in range(0, answers, BATCH):
        client.answer("large", [answer() for _ in range(min(BATCH, answers - start))])
    while client.status("large")["answers_folded"] < answers:
        time.sleep(0.5)


def seconds(client: SyncClient, path: str) -> float:
    started = time.monotonic()
    client.request("GET", f"/v1/projects/large/{path}")
    return time.monotonic() - started


@click.command()
@click.option("--items", default=50_000, show_default=True)
@click.option("--answers", default=200_000, show_default=True)
def main(items: int, answers: int) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "data") as server,
        SyncClient(server.url, server.token) as client,
    ):
        fill(client, items, answers)
        times = {"The first list of answers, which reads the log": seconds(client, "browse/answers")}
        for name, path in CALLS.items():
            times[name] = statistics.median(seconds(client, path) for _ in range(REPEATS))
    baseline = list(times.values())[-1]
    print("| Call | ms | Ratio |\n|---|---|---|")
    for name, taken in times.items():
        print(f"| {name} | {1000 * taken:,.0f} | {taken / baseline:.2f} |")


if __name__ == "__main__":
    main()
