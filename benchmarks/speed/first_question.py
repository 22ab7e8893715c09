"""Seconds from starting `samewise label` to its first question, with and without numba's cache.

    python -m benchmarks.speed.first_question [--items 1000] [--repeats 3]

The baseline is the same run's wait for the engine's first round, which the opening questions bridge.
"""

import subprocess
import tempfile
import time
from pathlib import Path

import click
import numpy as np

from benchmarks.support.made_up_records import made_up
from samewise.client import SyncClient
from samewise.formats import write_rows
from tests.stack import SAMEWISE, clean_env


def label_seconds(table: Path, cache: str) -> tuple[float, float]:
    """Until the first question, and until the first round."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*SAMEWISE, "label", str(table), "--no-browser", "--port", "0", "--data-dir", "data"]
        started, env = time.monotonic(), clean_env(NUMBA_CACHE_DIR=cache)
        with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True) as process:
            try:
                page = next(line.split()[-1] for line in process.stdout or () if "/annotate#" in line)
                url, token = page.split("/annotate#")
                with SyncClient(url, token) as holder:
                    while not holder.lease("people", None, wait=10)["queries"]:
                        pass
                first_question = time.monotonic() - started
                with SyncClient(url, Path(folder, "data", "token").read_text().strip()) as owner:
                    while not owner.status("people")["round"]:
                        time.sleep(0.1)
                return first_question, time.monotonic() - started
            finally:
                process.terminate()
                process.communicate()


@click.command()
@click.option("--items", default=1000, show_default=True)
@click.option("--repeats", default=3, show_default=True)
def main(items: int, repeats: int) -> None:
    rows, _ = made_up("people", count=items)
    with tempfile.TemporaryDirectory() as folder:
        write_rows(table := Path(folder) / "people.csv", list(rows[0]), [list(row.values()) for row in rows])
        cold = [label_seconds(table, f"{folder}/cache-{run}") for run in range(repeats)]
        warm = [label_seconds(table, f"{folder}/cache-0") for _ in range(repeats)]
    print("| Run | First question, s | First round, s | Ratio |\n|---|---|---|---|")
    for name, times in {"First, with nothing compiled": cold, "Later": warm}.items():
        question, round_ = np.median(times, axis=0)
        print(f"| {name} | {question:.1f} | {round_:.1f} | {question / round_:.2f} |")


if __name__ == "__main__":
    main()
