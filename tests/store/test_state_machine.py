"""Random histories of leases, answers, expiries and undo, against a model of what must hold."""

import asyncio
import random
from decimal import Decimal
from itertools import combinations

import pytest

from samewise.store import Answer, InvalidInput
from tests.store.helpers import create, outcome, pair

PRICES = {"cheap": Decimal("0.1"), "dear": Decimal("0.7")}
CAP = Decimal("4.2")
PAIRS = list(combinations(range(5), 2))


class Model:
    """Knows only what callers were told."""

    def __init__(self, store, project, seed):
        self.store, self.project, self.chance = store, project, random.Random(seed)
        self.handed_out, self.live, self.answered, self.in_force, self.skipped = {}, set(), set(), {}, set()

    async def step(self):
        moves = [self.refill, self.lease, self.lease, self.unasked, self.change_budget]
        await self.chance.choice(
            moves + [self.answer] * 3 * bool(self.handed_out) + [self.release, self.undo]
        )()

    async def refill(self):
        snapshot = await self.store.rounds.begin(self.project, "worker")
        if hasattr(snapshot, "token"):
            oracle = self.chance.choice(list(PRICES))
            chosen = outcome(self.chance.sample(PAIRS, 6), oracle=oracle, cost=PRICES[oracle])
            await self.store.rounds.publish(snapshot, chosen, "worker")

    async def lease(self):
        annotator, brief = f"a{self.chance.randrange(8)}", self.chance.random() < 0.3
        skipped = set(self.skipped)
        options = {"count": 2, "oracle": self.chance.choice(list(PRICES)), "seconds": 0.001 if brief else 600}
        for held in (await self.store.leases.take(self.project, annotator, **options)).leases:
            assert (annotator, frozenset(pair(held))) not in skipped
            self.hold(held, annotator, lasting=not brief)

    def hold(self, held, annotator, lasting=True):
        assert held.id not in self.handed_out
        assert set(pair(held)) not in [set(pair(self.handed_out[other][0])) for other in self.live]
        self.handed_out[held.id] = held, annotator
        if lasting:
            self.live.add(held.id)

    async def answer(self):
        held, _ = self.handed_out[self.chance.choice(list(self.handed_out))]
        was_live, was_answered = held.id in self.live, held.id in self.answered
        self.live.discard(held.id)
        cost = self.chance.choice([held.cost, held.cost / 4])
        receipt = await self.store.answers.add(self.project, [Answer(1, held.id, cost=cost)])
        assert receipt.accepted or not was_live
        assert receipt.duplicates or not was_answered
        if receipt.accepted:
            assert held.id not in self.answered
            self.answered.add(held.id)
            self.in_force[held.id] = cost

    async def unasked(self):
        key, oracle = f"k{self.chance.randrange(10)}", self.chance.choice(list(PRICES))
        given = Answer(-1, left="i0", right="i1", key=key, oracle=oracle)
        if (await self.store.answers.add(self.project, [given])).accepted:
            assert key not in self.in_force
            self.in_force[key] = PRICES[oracle]

    async def release(self):
        if live := [name for name in self.handed_out if name in self.live]:
            held, annotator = self.handed_out[self.chance.choice(live)]
            self.live.discard(held.id)
            await self.store.leases.release(self.project, held.id)
            if held.id not in self.answered:
                self.skipped.add((annotator, frozenset(pair(held))))

    async def undo(self):
        if answers := [name for name in self.in_force if name in self.handed_out]:
            name = self.chance.choice(answers)
            del self.in_force[name]
            annotator = self.chance.choice([None, self.handed_out[name][1]])
            if held := await self.store.answers.undo(self.project, query_id=name, annotator=annotator):
                self.hold(held, annotator)

    async def change_budget(self):
        status = await self.store.projects.status(self.project)
        budget = status.spent + status.reserved + Decimal(self.chance.randrange(-5, 25)) / 10
        try:
            await self.store.projects.update_settings(self.project, {"budget": max(budget, 0)})
        except InvalidInput as refusal:
            assert refusal.field == "settings.budget"  # noqa: PT017  (a refusal is allowed, not required)

    async def check(self):
        status = await self.store.projects.status(self.project)
        assert status.spent == sum(self.in_force.values()) == sum(status.spent_by_oracle.values())
        assert status.answers == len(self.in_force)
        assert sum(self.handed_out[name][0].cost for name in self.live) <= status.reserved
        assert status.spent + status.reserved <= status.budget
        assert status.spent_by_oracle["dear"] <= CAP


@pytest.mark.parametrize("at_once", [1, 8])
@pytest.mark.parametrize("seed", range(3))
async def test_money_and_answers_add_up_after_any_history(store, project, seed, at_once):
    oracles = {"cheap": {"cost": PRICES["cheap"]}, "dear": {"cost": PRICES["dear"], "cap": CAP}}
    await create(store, project, 5, budget=3, oracles=oracles)
    model = Model(store, project, seed)
    for _ in range(400 // at_once):
        await asyncio.gather(*(model.step() for _ in range(at_once)))
        await model.check()
    assert model.answered

    logged = [each async for chunk in store.answers.stream(project) for each in chunk]
    assert sorted(each.cost for each in logged) == sorted(model.in_force.values())
    for name in model.handed_out:
        await store.leases.release(project, name)
    assert (await store.projects.status(project)).reserved == 0
