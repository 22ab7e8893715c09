"""What it costs that annotators work at once, over HTTP, instead of in small synchronous batches.

    python -m benchmarks.service.asynchrony --annotators 16 --median-seconds 0      # as fast as they can
    python -m benchmarks.service.asynchrony --annotators 64 --median-seconds 0.4    # with heavy-tailed delays

Simulated annotators answer on the paper's synthetic set, by ids alone (10 clusters of 50, `flip` noise,
γ = 0.2), until the project stops by itself. Response times are log-normal. The same seed is then run in the
library, where each batch is answered before the next is chosen. Waiting is the share of the annotators' time,
up to the last lease, that is spent in lease requests.
"""

import argparse
import asyncio
import time
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_rand_score

from samewise import ActiveClustering
from samewise.client import Client
from samewise.simulation.noise import noisy_answers
from service.hosting.stack import local_stack

ITEMS, CLUSTERS, NOISE = 500, 10, 0.2
IDS = [str(number) for number in range(ITEMS)]


class Crowd:
    def __init__(self, options: argparse.Namespace, seed: int) -> None:
        self.options, self.rng = options, np.random.default_rng(seed)
        self.truth = self.rng.permutation(ITEMS) % CLUSTERS
        self.settings = {"strategy": options.strategy, "seed": seed, "budget": options.budget}
        self.waited, self.last_lease = 0.0, 0.0

    def judge(self, left: str, right: str) -> float:
        same = self.truth[int(left)] == self.truth[int(right)]
        return float(noisy_answers([same], NOISE, "flip", self.rng)[0])

    async def annotate(self, client: Client, project: str, name: str) -> None:
        asked_at = time.monotonic()
        while (reply := await client.lease(project, name, wait=30))["state"] != "done":
            for query in reply["queries"]:
                self.last_lease = time.monotonic()
                self.waited += self.last_lease - asked_at
                await asyncio.sleep(self.options.median_seconds * self.rng.lognormal(0, self.options.spread))
                value = self.judge(query["left"]["id"], query["right"]["id"])
                await client.answer(project, [{"query_id": query["id"], "value": value}])
                asked_at = time.monotonic()

    async def run_at_once(self, client: Client, project: str) -> dict[str, Any]:
        await client.create(project, IDS, self.settings)
        while not (await client.status(project))["round"]:  # noqa: ASYNC110  (the worker is still starting)
            await asyncio.sleep(0.1)
        began, count = time.monotonic(), self.options.annotators
        await asyncio.gather(*(self.annotate(client, project, f"a{n}") for n in range(count)))
        labels = [item["cluster"] for item in (await client.clusters(project))["items"]]
        waiting = self.waited / count / (self.last_lease - began)
        return {
            **await client.status(project),
            "ari": adjusted_rand_score(self.truth, labels),
            "waiting": waiting,
        }

    def run_in_batches(self) -> tuple[int, float]:
        run = ActiveClustering(IDS, vectors=None, **self.settings)
        while not run.done:
            for query in run.ask(self.options.batch):
                annotator = f"a{self.rng.integers(self.options.annotators)}"
                run.tell(query.left, query.right, self.judge(query.left, query.right), annotator=annotator)
        return run.status().answers, adjusted_rand_score(self.truth, run.labels())


async def compare(options: argparse.Namespace) -> None:
    print("seed  answers    ARI  rounds  waiting  stop_reason | in batches: answers    ARI")
    rows = []
    with TemporaryDirectory() as folder:
        async with local_stack(Path(folder)) as stack, stack.client() as client:
            for seed in range(options.seeds):
                result = await Crowd(options, seed).run_at_once(client, f"seed-{seed}")
                answers, ari = await asyncio.to_thread(Crowd(options, seed).run_in_batches)
                rows.append((result["answers"], answers, result["waiting"]))
                print(
                    f"{seed:4} {result['answers']:8,} {result['ari']:6.3f} {result['round']:7,} "
                    f"{result['waiting']:8.2%}  {result['stop_reason']:11} | {answers:19,} {ari:6.3f}",
                    flush=True,
                )
    at_once, in_batches, waiting = map(mean, zip(*rows, strict=True))
    print(
        f"{at_once / in_batches - 1:+.1%} answers against batches of {options.batch}; waiting {waiting:.2%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--annotators", type=int, default=16)
    parser.add_argument("--median-seconds", type=float, default=0)
    parser.add_argument("--spread", type=float, default=1.2, help="the standard deviation of log(seconds)")
    parser.add_argument("--batch", type=int, default=16)
    parser.add_argument("--strategy", default="bayes")
    parser.add_argument("--budget", type=int, default=50_000, help="only to end a run that does not stop")
    parser.add_argument("--seeds", type=int, default=5)
    asyncio.run(compare(parser.parse_args()))


if __name__ == "__main__":
    main()
