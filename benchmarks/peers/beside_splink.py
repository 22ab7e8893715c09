"""`samewise cluster` beside Splink with no answers: each from its start to a written file, in one run.

    python -m benchmarks.peers.beside_splink FOLDER... --splink-python PYTHON [--repeats 3]

Each FOLDER holds items.csv and truth.csv of splink_historical_50k, or of `benchmarks.support.enlarged`.
PYTHON has what `splink_baseline.py` needs. Splink's F1 is that of its best threshold, but it is charged
for only one. Both may use every core.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.accuracy.records import f1
from samewise.formats import read_labels

BASELINE = Path(__file__).with_name("splink_baseline.py")
WARM_UP_ROWS = 20_000


def cost(*command: object) -> list[float]:
    """Run a command, and give its seconds, CPU seconds and GiB."""
    began = time.monotonic()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        _, status, used = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed")
    return [time.monotonic() - began, used.ru_utime + used.ru_stime, used.ru_maxrss / 2**20]


def score(truth: dict[str, str], result: Path) -> float:
    found = read_labels(result, column="cluster_id")
    both = [truth[item] for item in found], list(found.values())
    return f1(*(np.unique(labels, return_inverse=True)[1] for labels in both))


def samewise(items: Path, folder: Path) -> list[float]:
    return cost(sys.executable, "-m", "service.cli", "cluster", items, "-o", folder / "samewise.csv")


def splink(python: Path, items: Path, folder: Path) -> list[float]:
    total = cost(python, BASELINE, items, folder)
    seconds, cpu_seconds = map(float, (folder / "uncharged.txt").read_text().split())
    return [total[0] - seconds, total[1] - cpu_seconds, total[2]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--splink-python", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=1, help="the figures are medians")
    options = parser.parse_args()
    with TemporaryDirectory() as name:  # Compiling the kernels is a cost of the first run alone.
        lines = (options.tables[0] / "items.csv").read_bytes().splitlines(keepends=True)
        (first := Path(name, "first.csv")).write_bytes(b"".join(lines[:WARM_UP_ROWS]))
        del lines
        samewise(first, Path(name))
    print("| Records | Program | Seconds | CPU seconds | GiB | F1 |\n|---|---|---|---|---|---|")
    for table in options.tables:
        with TemporaryDirectory() as name:
            items, folder = table / "items.csv", Path(name)
            runs = [
                [samewise(items, folder), splink(options.splink_python, items, folder)]
                for _ in range(options.repeats)
            ]
            truth = read_labels(table / "truth.csv")
            for program, (clock, cpu, memory) in zip(("samewise", "splink"), np.median(runs, 0), strict=True):
                best = max(score(truth, result) for result in folder.glob(f"{program}*.csv"))
                figures = f"{clock:.0f} | {cpu:.1f} | {memory:.1f} | {best:.3f}"
                print(f"| {len(truth):,} | {program} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
