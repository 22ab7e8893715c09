"""Photos and sentences through the real commands: `create --embed`, `oracle simulated` and `export`.

    python -m benchmarks.accuracy.embedded --data FOLDER [flowers17:0.5 banking77:1 banking77:5] [--seeds 3]

A job is a set and the answers an item, 10% of which are wrong. A set's folder holds `truth.csv`, and
`photos/` or `items.csv`. It needs the extra `embed`. After the first run, the vectors come from the cache.
"""

import argparse
import asyncio
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from sklearn.metrics import adjusted_rand_score

from benchmarks.support.commands import samewise
from samewise.formats import read_labels
from service.hosting.stack import Stack, local_stack

JOBS = ("flowers17:0.5", "banking77:1", "banking77:5")
# That share of the answers is drawn at random, so half of it is wrong.
NOISE = 0.2


async def run_seed(stack: Stack, folder: Path, rate: float, seed: int, flags: list[str]) -> tuple[float, int]:
    truth, project = read_labels(folder / "truth.csv"), f"{folder.name}-{rate}-{seed}"
    items = folder / "photos" if (folder / "photos").is_dir() else folder / "items.csv"
    await samewise(
        stack, "create", project, items, *flags, "--budget", int(rate * len(truth)), "--seed", seed
    )
    oracle = ("--truth", folder / "truth.csv", "--noise", NOISE, "--seed", seed)
    await samewise(stack, "oracle", "simulated", project, *oracle)
    with TemporaryDirectory() as scratch:
        await samewise(stack, "export", project, "-o", result := Path(scratch, "result.csv"))
        found = read_labels(result, column="cluster_id")
    async with stack.client() as client:
        answers = (await client.status(project))["answers"]
        await client.delete(project)
    return adjusted_rand_score([truth[item] for item in found], list(found.values())), answers


async def run_all(options: argparse.Namespace) -> None:
    flags = ["--embedder", options.embedder] if options.embedder else ["--embed"]
    with TemporaryDirectory() as scratch:
        async with local_stack(Path(scratch, "data")) as stack:
            for name, rate in (job.split(":") for job in options.jobs):
                runs = [
                    await run_seed(stack, options.data / name, float(rate), seed, flags)
                    for seed in range(options.seeds)
                ]
                each = ", ".join(f"{ari:.3f} from {answers:,}" for ari, answers in runs)
                middle = median(ari for ari, _ in runs)
                print(f"{name}, {rate} answers an item: median ARI {middle:.3f} ({each})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("jobs", nargs="*", default=JOBS, metavar="SET:RATE")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--embedder")
    parser.add_argument("--seeds", type=int, default=3)
    asyncio.run(run_all(parser.parse_args()))


if __name__ == "__main__":
    main()
