"""Seeded faults, one after another, against a deployment under load."""

import asyncio
import math
import random
import signal
import time
from collections import Counter, defaultdict
from dataclasses import dataclass

from samewise.store import Store
from tests.faults.deployment import Deployment
from tests.faults.load import Load
from tests.stack import PATIENCE_SECONDS
from tests.store.helpers import until

FAULTS = (
    "kill a service",
    "kill a worker",
    "kill Redis",
    "stall a worker",
    "lose Redis's reply",
    "lose a service's reply",
    "fill Redis's memory",
    "demote the primary",
    "lose the primary",
)


@dataclass
class Result:
    seconds_to_resume: dict[str, list[float]]
    projects: int
    acknowledged: int
    lost: int
    extra: int
    """Answers in force that were doubled, undone or never acknowledged."""


async def run_campaign(folder, count, seed, *, most_seconds=math.inf, report=lambda fault, seconds: None):
    """Inject `count` faults: each kind once in a random order, and so on, or until the time is up."""
    deadline = time.monotonic() + most_seconds
    chance, seconds = random.Random(seed), defaultdict(list)
    async with Deployment.start(folder) as deployment:
        load = Load(deployment, seed)
        campaign = _Campaign(deployment, load, chance)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(load.run())
            plan = [fault for _ in range(count) for fault in chance.sample(FAULTS, len(FAULTS))][:count]
            for fault in plan:
                if time.monotonic() > deadline:
                    break
                await deployment.workers_ready()
                await campaign.work_resumes()
                await asyncio.sleep(chance.uniform(0, 0.3))
                seconds[fault].append(await campaign.inject(fault))
                report(fault, seconds[fault][-1])
            load.last_project = True
        lost = extra = 0
        async with Store.connect(deployment.redis.url) as store:
            for project, expected in load.finished.items():
                stored = Counter(
                    [each.value async for some in store.answers.stream(project) for each in some]
                )
                lost, extra = lost + (expected - stored).total(), extra + (stored - expected).total()
    return Result(dict(seconds), len(load.finished), load.acknowledged, lost, extra)


class _Campaign:
    def __init__(self, deployment, load, chance):
        self._deployment, self._load, self._chance = deployment, load, chance

    async def inject(self, fault):
        """Return the seconds from the fault until work has resumed."""
        deployment, frozen = self._deployment, None
        if fault in ("kill a worker", "stall a worker"):
            frozen = await deployment.freeze_worker_in_round(lambda: self._load.project)
        began = time.monotonic()
        if fault == "kill a service":
            self._chance.choice(deployment.services).kill_and_restart()
        elif fault == "kill a worker":
            frozen.kill_and_restart()
        elif fault == "kill Redis":
            await deployment.redis.restart_primary()
        elif fault == "lose Redis's reply":
            await deployment.redis_proxy.lose_reply_to(
                self._chance.choice([b'"answers":', b'"wait":', b'"offers":'])
            )
        elif fault == "lose a service's reply":
            await self._chance.choice(deployment.http_proxies).lose_reply_to(b"/answers ")
        elif fault == "fill Redis's memory":
            await self._fill_memory()
        elif fault in ("demote the primary", "lose the primary"):
            # Meanwhile the old primary takes writes that the new one will never see.
            await deployment.redis.promote_replica()
            await asyncio.sleep(self._chance.uniform(0, 0.2))
            await deployment.redis.replace_primary(crash=fault == "lose the primary")
        await self.work_resumes()
        seconds = time.monotonic() - began
        if fault == "stall a worker":
            frozen.process.send_signal(signal.SIGCONT)
        return seconds

    async def work_resumes(self):
        """Wait until answers given from now on have been folded."""

        async def status():
            return self._load.project and await self._load.call("status", self._load.project)

        async def further():
            now = await status()
            return now["answers_folded"] > (before["answers"] if now["id"] == before["id"] else 0)

        before = await until(status, PATIENCE_SECONDS)
        await until(further, PATIENCE_SECONDS)

    async def _fill_memory(self):
        before = self._load.failures[503]

        async def many_refused():
            return self._load.failures[503] > before + 50

        async with self._deployment.memory_full():
            await until(many_refused, PATIENCE_SECONDS)
