"""Real crowd answers through the whole service: `samewise create`, then 8 `replay` annotators over HTTP.

    python -m benchmarks.service.landmarks_http --data FOLDER [--strategy maxexp] [--budget 24000] [--seeds 3]

FOLDER holds landmarks/{items,truth,answers}.csv. The run fails unless every seed reaches `--ari`, and
`spent`, `answers`, the metric and the exported log agree exactly.
"""

import argparse
import asyncio
import random
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import aiohttp
from prometheus_client.parser import text_string_to_metric_families
from sklearn.metrics import adjusted_rand_score

from benchmarks.support.commands import samewise
from samewise.formats import read_answers, read_labels, write_rows
from service.hosting.stack import Stack, local_stack

ANNOTATORS = 8


async def answers_metric(stack: Stack, project: str) -> float:
    async with aiohttp.ClientSession() as session, session.get(f"{stack.url}/metrics") as reply:
        families = text_string_to_metric_families(await reply.text())
    samples = (sample for family in families for sample in family.samples)
    return sum(
        s.value for s in samples if s.name == "samewise_answers_total" and s.labels["project"] == project
    )


async def run_seed(stack: Stack, options: argparse.Namespace, scratch: Path, seed: int) -> bool:
    data, project = options.data / "landmarks", f"landmarks-{seed}"
    truth = read_labels(data / "truth.csv")
    # The published rows follow the clusters.
    write_rows(
        scratch / "items.csv",
        ["id"],
        [[item] for item in random.Random(seed).sample(list(truth), len(truth))],
    )
    started = time.monotonic()
    settings = {"strategy": options.strategy, "budget": options.budget, "seed": seed}
    flags = [part for name, value in settings.items() for part in (f"--{name}", value)]
    await samewise(stack, "create", project, scratch / "items.csv", *flags)
    replay = ("--answers", data / "answers.csv", "--annotators", ANNOTATORS, "--seed", seed)
    await samewise(stack, "oracle", "replay", project, *replay)
    seconds = time.monotonic() - started

    async with stack.client() as client:
        status = await client.status(project)
        placed = (await client.clusters(project))["items"]
        with (scratch / "log.csv").open("wb") as log:
            await client.download(project, "answers", log)
    ari = adjusted_rand_score([truth[row["id"]] for row in placed], [row["cluster"] for row in placed])
    logged = len(read_answers(scratch / "log.csv"))
    counts = [status["spent"], status["answers"], await answers_metric(stack, project), logged]
    print(
        f"{seed:4}  {ari:5.3f}  {status['clusters']:8}  {'  '.join(f'{count:7,.0f}' for count in counts)}"
        f"  {status['round']:6}  {seconds:7.0f}  {status['stop_reason']}",
        flush=True,
    )
    return bool(ari >= options.ari and len(set(counts)) == 1 and status["spent"] <= options.budget)


async def run_all(options: argparse.Namespace) -> bool:
    print(f"{options.strategy}, budget {options.budget:,}, {ANNOTATORS} replay annotators over HTTP")
    print("seed    ARI  clusters    spent  answers   metric   logged  rounds  seconds  stop_reason")
    with TemporaryDirectory() as scratch:
        async with local_stack(Path(scratch, "data")) as stack:
            passed = [await run_seed(stack, options, Path(scratch), seed) for seed in range(options.seeds)]
    return all(passed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--strategy", default="bayes")
    parser.add_argument("--budget", type=int, default=24_000)
    parser.add_argument("--ari", type=float, default=0.7)
    parser.add_argument("--seeds", type=int, default=3)
    if not asyncio.run(run_all(parser.parse_args())):
        sys.exit("Failed: a seed missed the ARI, or its counts disagree.")


if __name__ == "__main__":
    main()
