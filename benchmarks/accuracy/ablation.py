"""What each mechanism of `bayes` and its priors earns: switch it off, or halve and double a constant.

    python -m benchmarks.accuracy.ablation --data FOLDER [NAME ...] [--constants [--together 8]] [--seeds 3]

A variant is an edited copy of the source, so the product has no switches. A NAME is part of the name of
a mechanism, or with --constants of "file:CONSTANT". Each figure is a cost over that of the unedited source:
the geometric mean over the suite's cases and seeds. A star marks one that is over 2 standard errors from 1.
One constant at a time takes many hours, so screen them --together, and then name those that moved.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.support import constants
from benchmarks.support.mechanisms import MECHANISMS
from benchmarks.support.suites import SUITES

ROOT = Path(__file__).parents[2]
ENGINE = Path("samewise/engine")


def costs(edits, suites, options):
    """Run the suites in a copy of the source. Kernels that the edit does not reach stay compiled."""
    with tempfile.TemporaryDirectory() as folder:
        for package in ("samewise", "benchmarks"):
            shutil.copytree(ROOT / package, Path(folder, package))
        for edit in edits:
            edit.apply(Path(folder) / ENGINE)
        arguments = [str(options.data.resolve()), str(options.seeds), *suites]
        command = [sys.executable, "-m", "benchmarks.support.suites", *arguments]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def compared(found, baseline):
    for figure, values in found.items():
        logs = np.log(np.divide(values, baseline[figure]))
        error = logs.std(ddof=1) / len(logs) ** 0.5
        yield f"{figure} {np.exp(logs.mean()):.2f}{'*' if abs(logs.mean()) > 2 * error else ''}"


def variants(options):
    if options.constants:
        return constants.variants(ROOT / ENGINE, options.names, options.together)
    return {name: [edit] for name, edit in MECHANISMS.items() if any(part in name for part in options.names)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=[""], metavar="NAME")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--constants", action="store_true")
    parser.add_argument("--together", type=int, default=1, help="how many constants change at once")
    parser.add_argument("--jobs", type=int, default=1, help="how many variants run at once")
    parser.add_argument("--suites", nargs="+", choices=SUITES, help="by default, all that an edit can reach")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--list", action="store_true", help="name the variants, and run none")
    options = parser.parse_args()
    chosen = variants(options)
    if options.list:
        print(*chosen, sep="\n")
        return
    suites = {name: options.suites or edits[0].suites for name, edits in chosen.items()}
    try:
        baseline = costs([], set().union(*suites.values()), options)
    except subprocess.CalledProcessError as error:
        raise SystemExit(error.stderr) from error

    def report(name):
        try:
            figures = list(compared(costs(chosen[name], suites[name], options), baseline))
        except subprocess.CalledProcessError as error:
            figures = ["fails:", *error.stderr.splitlines()[-1:]]
        return "  ".join([f"{name:28}", *figures])

    with ThreadPoolExecutor(options.jobs) as pool:
        for line in pool.map(report, chosen):
            print(line, flush=True)


if __name__ == "__main__":
    main()
