"""Annotators who work through one project after another over HTTP, and remember what was acknowledged."""

import asyncio
import random
from collections import Counter
from contextlib import AsyncExitStack

from samewise.client import ApiError, Client
from tests.stack import TOKEN

ITEMS, CLUSTERS, BUDGET, ANNOTATORS = 90, 5, 600, 8
IDS = [str(number) for number in range(ITEMS)]
STRATEGIES = ("bayes", "maxexp")
SETTINGS = {"target": None, "budget": BUDGET, "lease_seconds": 1.5}


class Load:
    def __init__(self, deployment, seed):
        self._deployment = deployment
        self._random = random.Random(seed)
        self.project = None
        self.last_project = False
        self.finished = {}
        self.acknowledged = 0
        self.failures = Counter()

    async def run(self):
        """Work until `last_project` is set and the current project is done."""
        async with AsyncExitStack() as stack:
            clients = [Client(url, TOKEN, patience=0) for url in self._deployment.urls]
            self._clients = [await stack.enter_async_context(client) for client in clients]
            while not self.last_project:
                await self._run_project(f"load-{len(self.finished)}")

    async def call(self, method, *args, **kwargs):
        """Repeat a call, on either service, until one replies."""
        while True:
            try:
                return await getattr(self._random.choice(self._clients), method)(*args, **kwargs)
            except ApiError as error:
                if error.status not in (0, 503):
                    raise
                self.failures[error.status] += 1
                await asyncio.sleep(0.05)

    async def _run_project(self, project):
        chosen = {"strategy": STRATEGIES[len(self.finished) % 2], "seed": self._random.getrandbits(31)}
        try:
            await self.call("create", project, IDS, SETTINGS | chosen)
        except ApiError as error:
            if error.status != 409:  # An earlier attempt's reply was lost.
                raise
        self.project, self._in_force = project, Counter()
        async with asyncio.TaskGroup() as crowd:
            watching = crowd.create_task(self._watch_budget())
            await asyncio.wait([crowd.create_task(self._annotate(f"a{n}")) for n in range(ANNOTATORS)])
            watching.cancel()
        await self._audit()

    async def _annotate(self, name):
        while True:
            reply = await self.call("lease", self.project, name, count=2, wait=1)
            if reply["state"] == "done":
                return
            for query in reply["queries"]:
                await asyncio.sleep(self._random.expovariate(1 / 0.03))
                await self._work_on(query)

    async def _work_on(self, query):
        left, right, luck = query["left"]["id"], query["right"]["id"], self._random.random()
        # Each value is unique, so that the log can be matched against what was acknowledged.
        value = self._random.uniform(0.5, 1) * (1 if int(left) % CLUSTERS == int(right) % CLUSTERS else -1)
        if luck < 0.01:
            return
        if luck < 0.04:
            await self.call("release", self.project, query["id"])
        elif luck < 0.10:
            await self.call("release", self.project, query["id"], skip=False)
            await self._post({"left": left, "right": right, "value": value, "key": query["id"]})
        elif await self._post({"query_id": query["id"], "value": value}) and luck < 0.13:
            await self.call("undo", self.project, query["id"])
            del self._in_force[value]

    async def _post(self, answer):
        if (await self.call("answer", self.project, [answer]))["refused"]:
            return False
        self._in_force[answer["value"]] += 1
        self.acknowledged += 1
        return True

    async def _watch_budget(self):
        while True:
            assert (await self.call("status", self.project))["spent"] <= BUDGET
            await asyncio.sleep(0.1)

    async def _audit(self):
        # An undo can come after the others have left, so someone stays to the very end.
        while (status := await self.call("status", self.project))["state"] != "done":
            await self._annotate("last")
        assert status["stop_reason"] == "budget"
        assert status["spent"] == status["answers"] == status["answers_folded"] == BUDGET
        self.finished[self.project] = self._in_force
