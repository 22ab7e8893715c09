"""Seconds from starting `samewise label` to its first question, with and without numba's cache.

    python -m benchmarks.first_question [--items 1000] [--repeats 3]

The baseline is `samewise serve` with no cache, whose worker compiles before it asks.
"""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import click

from benchmarks.made_up_records import made_up
from samewise.client import SyncClient
from samewise.formats import read_items, write_rows
from tests.stack import SAMEWISE, clean_env, serving


def await_question(client: SyncClient, annotator: str | None = None) -> None:
    while not client.lease("people", annotator, wait=10)["queries"]:
        pass


def label_seconds(table: Path, cache: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [*SAMEWISE, "label", str(table), "--no-browser", "--port", "0", "--data-dir", "data"]
        started, env = time.monotonic(), clean_env(NUMBA_CACHE_DIR=cache)
        with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True) as process:
            try:
                page = next(line.split()[-1] for line in process.stdout or () if "/annotate#" in line)
                with SyncClient(*page.split("/annotate#")) as client:
                    await_question(client)
                return time.monotonic() - started
            finally:
                process.terminate()
                process.communicate()


def serve_seconds(table: Path, cache: str) -> float:
    started = time.monotonic()
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "data", env={"NUMBA_CACHE_DIR": cache}) as server,
        SyncClient(server.url, server.token) as client,
    ):
        client.create("people", read_items(table).items)
        await_question(client, "benchmark")
        return time.monotonic() - started


@click.command()
@click.option("--items", default=1000, show_default=True)
@click.option("--repeats", default=3, show_default=True)
def main(items: int, repeats: int) -> None:
    rows, _ = made_up("people", count=items)
    with tempfile.TemporaryDirectory() as folder:
        write_rows(table := Path(folder) / "people.csv", list(rows[0]), [list(row.values()) for row in rows])
        cold = [label_seconds(table, f"{folder}/cold-{run}") for run in range(repeats)]
        baseline = serve_seconds(table, f"{folder}/filled")
        warm = [label_seconds(table, f"{folder}/filled") for _ in range(repeats)]
    print("| Start | Seconds | Ratio |\n|---|---|---|")
    for name, times in [
        ("`label`, first run", cold),
        ("`label`, later runs", warm),
        ("`serve`, first run", [baseline]),
    ]:
        print(f"| {name} | {statistics.median(times):.1f} | {statistics.median(times) / baseline:.2f} |")


if __name__ == "__main__":
    main()
