"""Seconds that `samewise cluster FILE` takes with nothing compiled, and once more.

python -m benchmarks.speed.first_run FILE [--repeats 3]
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import click
import numpy as np

from tests.stack import SAMEWISE, clean_env


def seconds(table: Path, cache: str) -> tuple[float, float]:
    """On the clock, and of CPU time."""
    began, used = time.monotonic(), sum(os.times()[2:4])
    env = clean_env(NUMBA_CACHE_DIR=cache)
    subprocess.run([*SAMEWISE, "cluster", str(table)], env=env, stdout=subprocess.DEVNULL, check=True)
    return time.monotonic() - began, sum(os.times()[2:4]) - used


@click.command()
@click.argument("table", type=click.Path(exists=True, path_type=Path))
@click.option("--repeats", default=3, show_default=True)
def main(table: Path, repeats: int) -> None:
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as cache:
            runs.append([seconds(table, cache), seconds(table, cache)])
    print("| Run | Seconds | CPU seconds |\n|---|---|---|")
    for name, (clock, used) in zip(("First", "Second"), np.median(runs, axis=0), strict=True):
        print(f"| {name} | {clock:.1f} | {used:.1f} |")


if __name__ == "__main__":
    main()
