"""Large tables through the real service: `samewise create`, simulated answers over HTTP, `samewise export`.

    python -m benchmarks.service.file_to_export FOLDER... [--answers 200]

Each FOLDER holds items.csv and truth.csv, as `benchmarks.support.enlarged` writes them, and gets a new
service. Four simulated annotators make no mistakes. The worker's peak memory is read from Linux's /proc.
"""

import argparse
import asyncio
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from benchmarks.accuracy.records import f1
from benchmarks.support.commands import samewise
from oracle_adapters import HttpTransport, SimulatedOracle, run_oracle
from samewise.formats import read_labels
from service.hosting.stack import local_stack

PROJECT = "large"


def worker_figures() -> str:
    workers = [child for child in psutil.Process().children(recursive=True) if "worker" in child.cmdline()]
    worker = max(workers, key=lambda child: child.memory_info().rss)  # The other only supervises it.
    peak = Path(f"/proc/{worker.pid}/status").read_text().split("VmHWM:")[1].split()[0]
    return f"worker: {sum(worker.cpu_times()[:2]):.1f} CPU s, at most {int(peak) / 1024:,.0f} MiB"


async def measure(table: Path, answers: int, folder: Path) -> None:
    def note(event: str) -> None:
        print(f"{time.monotonic() - began:7.1f} s  {event:28} {worker_figures()}", flush=True)

    truth = read_labels(table / "truth.csv")
    async with local_stack(folder) as stack, stack.client() as client:
        print(f"{len(truth):,} records")
        began, stage = time.monotonic(), None
        await samewise(stack, "create", PROJECT, table / "items.csv", "--seed", 0, "--budget", answers)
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
    rows = read_labels(folder / "result.csv", column="cluster_id")
    true, found = [truth[item] for item in rows], list(rows.values())
    score = f1(*(np.unique(labels, return_inverse=True)[1] for labels in (true, found)))
    print(f"{len(rows):,} rows, F1 {score:.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--answers", type=int, default=200)
    options = parser.parse_args()
    for table in options.tables:
        with TemporaryDirectory() as folder:
            asyncio.run(measure(table, options.answers, Path(folder)))


if __name__ == "__main__":
    main()
