"""Seeded faults against 2 services, 2 workers and two redis-servers, under load.

    python -m benchmarks.service.faults [--faults 108] [--seed 1] [--minutes M]

The run fails if an acknowledged answer is lost or doubled, the budget is passed, a project does not finish,
or work takes more than 15 seconds to resume: until an answer given after the fault is folded.
"""

import argparse
import asyncio
import math
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from tests.faults.campaign import run_campaign

MOST_SECONDS = 15


def _progress(fault: str, seconds: float) -> None:
    print(f"{fault}: resumed after {seconds:.1f} s", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--faults", type=int, default=108)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=math.inf, help="inject no fault after this long")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        campaign = run_campaign(
            Path(folder), options.faults, options.seed, most_seconds=60 * options.minutes, report=_progress
        )
        result = asyncio.run(campaign)
    print(f"{'fault':24} count  seconds to resume: median    most")
    for fault, seconds in sorted(result.seconds_to_resume.items()):
        print(f"{fault:24} {len(seconds):5} {median(seconds):26.1f} {max(seconds):7.1f}")
    print(
        f"{sum(map(len, result.seconds_to_resume.values())):,} faults; "
        f"{result.projects} projects finished on budget; {result.acknowledged:,} answers acknowledged, "
        f"{result.lost} lost, {result.extra} doubled"
    )
    slowest = max(map(max, result.seconds_to_resume.values()))
    sys.exit(result.lost > 0 or result.extra > 0 or slowest > MOST_SECONDS)


if __name__ == "__main__":
    main()
