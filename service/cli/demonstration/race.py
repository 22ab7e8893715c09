"""Two strategies on the same items, each answered by a simulated crowd of the same kind."""

import asyncio
from collections.abc import Coroutine
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from oracle_adapters import HttpTransport, SimulatedOracle, run_oracle
from oracle_adapters.runner import numbered
from service.cli.demonstration.digits import Digits
from service.hosting.stack import Stack

ANNOTATORS = 8
PROJECTS = {"bayes": "digits-bayes", "maxexp": "digits-maxexp"}
PAGE_SETTINGS = {"question": "Is this the same digit?", "image_field": "image"}

# `maxexp` cannot tell when it is right, so it stops once this many answers an item have changed nothing.
_PATIENCE_AN_ITEM = 10
_BUDGET_AN_ITEM = 200
# Few queries a lease keep the questions fresh, and many get through `maxexp`'s long tail.
_FEW_QUERIES, _MANY_QUERIES = 2, 20
# Slow enough to watch: `bayes` needs about ten answers an item, whatever their number.
_WATCHED_SECONDS_AN_ANSWER_AN_ITEM = 8
_LONGEST_SLOW_SECONDS = 120
# A project ends only when its leases have, and a visitor may walk away from theirs.
_LEASE_SECONDS = 10


@dataclass(frozen=True)
class Race:
    stack: Stack
    digits: Digits
    noise: float
    seed: int
    folder: Path

    async def create(self) -> None:
        count = len(self.digits.items)
        limits = {"budget": _BUDGET_AN_ITEM * count, "lease_seconds": _LEASE_SECONDS}
        shared = PAGE_SETTINGS | limits | {"seed": self.seed}
        async with self.stack.client() as client:
            for strategy, project in PROJECTS.items():
                patience = _PATIENCE_AN_ITEM * count if strategy == "maxexp" else None
                await client.create(
                    project, self.digits.items, shared | {"strategy": strategy, "patience": patience}
                )

    async def run(self, *, watched: bool) -> None:
        """Both crowds work alike, and slowly if `watched`, until `bayes` is done. Then `maxexp` hurries."""
        rate = len(self.digits.items) / _WATCHED_SECONDS_AN_ANSWER_AN_ITEM if watched else None
        hurry = asyncio.Event()
        # A visitor who leaves a question open keeps `bayes` from being done.
        asyncio.get_running_loop().call_later(_LONGEST_SLOW_SECONDS, hurry.set)

        async def bayes() -> None:
            await self._answer("bayes", self._crowd(), batch=_FEW_QUERIES, rate=rate)
            hurry.set()

        async def maxexp() -> None:
            crowd = self._crowd()
            await self._answer("maxexp", crowd, batch=_FEW_QUERIES, rate=rate, stop=hurry)
            await self._answer("maxexp", crowd, batch=_MANY_QUERIES)

        await side_by_side(bayes(), maxexp())

    def _crowd(self) -> SimulatedOracle:
        return SimulatedOracle(self.digits.truth, noise=self.noise, seed=self.seed)

    async def _answer(self, strategy: str, crowd: SimulatedOracle, **pace: Any) -> None:
        async with HttpTransport(PROJECTS[strategy], self.stack.url, self.stack.token) as transport:
            annotators = numbered("simulated", ANNOTATORS)
            await run_oracle(crowd, transport, annotators=annotators, unsent_dir=self.folder, **pace)


async def side_by_side(*jobs: Coroutine[Any, Any, None]) -> None:
    """Run them all. The first to fail stops the others, and its error is raised as it is."""
    try:
        async with asyncio.TaskGroup() as group:
            for job in jobs:
                group.create_task(job)
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None
