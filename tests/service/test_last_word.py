"""A link with the last word is asked again where it is overruled, and is then obeyed."""

import csv
import io
from contextlib import AsyncExitStack

import pytest

from samewise.client import ApiError, Client
from tests.run.projects import all_answers, ids
from tests.service.test_overruled import posted
from tests.stack import leased, settled

PAIRS = 28


class Sitting:
    """Eight items, the odd and the even, with every pair answered by "me" and the budget spent."""

    def __init__(self, admin, project, stack):
        self.admin, self.project, self.stack = admin, project, stack

    async def open(self, wrong, strategy="uniform"):
        await self.admin.create(self.project, ids(8), {"strategy": strategy, "seed": 0, "budget": PAIRS})
        answers = [
            (left, right, -value if (left, right) in wrong else value, "me")
            for left, right, value, *_ in all_answers(8, 2)
        ]
        await self.admin.answer(self.project, posted(answers))
        await self.done(overruled=len(wrong))
        await self.sign_in()

    async def sign_in(self):
        link = await self.admin.create_link(self.project, "me", last_word=True)
        self.me = await self.stack.enter_async_context(Client(self.admin.url, link["token"]))

    async def asked(self):
        [query] = await leased(self.me, self.project, None)
        return query

    async def answer(self, query, value):
        return await self.me.answer(self.project, [{"query_id": query["id"], "value": value}])

    async def done(self, **expected):
        return await settled(self.admin, self.project, state="done", **expected)

    async def state(self):
        return (await self.me.request("GET", f"/v1/projects/{self.project}/me"))["state"]

    async def together(self, left, right):
        await self.done()
        clusters = {
            item["id"]: item["cluster"] for item in (await self.admin.clusters(self.project))["items"]
        }
        return clusters[left] == clusters[right]

    async def values(self, left, right):
        await self.admin.download(self.project, "answers", file := io.BytesIO())
        rows = csv.DictReader(file.getvalue().decode("utf-8-sig").splitlines())
        return [float(row["value"]) for row in rows if (row["left"], row["right"]) == (left, right)]


@pytest.fixture
async def sitting(client, project_id):
    async with AsyncExitStack() as stack:
        yield Sitting(client, project_id, stack)


def pair_in(query):
    return query["left"]["id"], query["right"]["id"]


@pytest.mark.parametrize("strategy", ["bayes", "maxexp"])
@pytest.mark.parametrize(
    ("pair", "value", "reason"),
    [
        (("2", "0"), -1, "your other answers link the two"),
        (("1", "0"), 1, "your other answers put the two in"),
    ],
)
async def test_a_confirmed_answer_holds_and_costs_nothing(sitting, strategy, pair, value, reason):
    await sitting.open([pair], strategy)
    assert await sitting.state() == "running"
    query = await sitting.asked()
    assert (pair_in(query), query["again"]["value"]) == (pair, value)
    assert query["again"]["reason"].startswith(reason)

    assert (await sitting.answer(query, value))["accepted"] == 1
    assert (await sitting.answer(query, value))["duplicates"] == 1
    assert await sitting.together(*pair) == (value > 0)
    await sitting.done(answers=PAIRS, spent=PAIRS, reserved=0)


@pytest.mark.parametrize("value", [1, 0])
async def test_a_changed_mind_replaces_the_first_answer_and_ends_the_sitting(sitting, value):
    await sitting.open([("2", "0")])
    await sitting.answer(await sitting.asked(), value)
    await sitting.done(overruled=0, answers=PAIRS)
    assert await sitting.values("2", "0") == [value]
    assert await sitting.me.lease(sitting.project) == {"state": "done", "queries": []}


async def test_undo_brings_back_the_first_answer_and_the_question(sitting):
    await sitting.open([("2", "0")])
    first = await sitting.asked()
    await sitting.answer(first, -0.5)
    assert not await sitting.together("2", "0")

    second = (await sitting.me.undo(sitting.project, first["id"]))["query"]
    assert (pair_in(second), second["again"]) == (("2", "0"), first["again"])
    assert await sitting.values("2", "0") == [-1]
    await sitting.me.release(sitting.project, second["id"], skip=False)
    await sitting.done(answers=PAIRS, spent=PAIRS)
    assert await sitting.together("2", "0")
    await sitting.answer(second, 1)
    assert await sitting.together("2", "0")
    assert await sitting.values("2", "0") == [1]


async def test_a_skipped_pair_stays_overruled_and_one_given_back_comes_again(sitting):
    await sitting.open([("2", "0")])
    await sitting.me.release(sitting.project, (await sitting.asked())["id"], skip=False)
    assert (await sitting.admin.lease(sitting.project, "someone else"))["queries"] == []
    await sitting.me.release(sitting.project, (await sitting.asked())["id"], skip=True)
    await sitting.done(overruled=1)
    assert await sitting.state() == "done"


async def test_someone_who_stands_by_everything_is_asked_no_pair_twice_and_the_newest_holds(sitting):
    await sitting.open([("2", "0")])
    asked, reasons = [], []
    while (handout := await sitting.me.lease(sitting.project, wait=5))["state"] != "done":
        for query in handout["queries"]:
            await sitting.answer(query, value := query["again"]["value"])
            assert await sitting.together(*pair_in(query)) == (value > 0)
            asked.append(pair_in(query))
            reasons.append(query["again"]["reason"])
    assert len(asked) == len(set(asked)) >= 3
    assert any("answers that you confirmed earlier" in reason for reason in reasons)


async def test_undoing_the_first_answer_withdraws_the_question(sitting):
    await sitting.open([("2", "0")])
    again = await sitting.asked()
    plain = (await sitting.me.undo(sitting.project, answer_id="2"))["query"]
    assert (pair_in(plain), plain["again"]) == (("2", "0"), None)
    assert len((await sitting.answer(again, -1))["refused"]) == 1
    await sitting.answer(plain, 1)
    await sitting.done(overruled=0, answers=PAIRS, leased=0)


async def test_a_last_word_is_in_the_backup_and_yields_to_a_discard_and_a_correction(sitting):
    await sitting.open([("2", "0")])
    admin = sitting.admin
    await admin.configure(sitting.project, budget=3 * PAIRS)
    await admin.answer(sitting.project, posted([*all_answers(8, 2, "ann"), *all_answers(8, 2, "bob")]))
    await sitting.done(answers_folded=3 * PAIRS)
    query = await sitting.asked()
    assert query["again"]["reason"] == "someone else has called them the same"
    await sitting.answer(query, -1)

    await admin.backup(sitting.project, backup := io.BytesIO())
    sitting.project += "-copy"
    await admin.restore(io.BytesIO(backup.getvalue()), sitting.project)
    assert not await sitting.together("2", "0")
    await admin.discard_annotator(sitting.project, "me")
    assert await sitting.together("2", "0")
    await admin.restore_annotator(sitting.project, "me")
    assert not await sitting.together("2", "0")
    await admin.correct(sitting.project, "merge", "2", "0")
    assert await sitting.together("2", "0")


async def test_what_a_correction_rules_out_is_not_asked_again(sitting):
    await sitting.open([])
    await sitting.admin.correct(sitting.project, "take_out", "0")
    await sitting.done(overruled=3)
    assert await sitting.state() == "done"


async def test_only_one_named_annotators_link_has_the_last_word_and_only_if_told(sitting):
    await sitting.open([("2", "0")])
    admin, project = sitting.admin, sitting.project
    async with Client(admin.url, (await admin.create_link(project, "me"))["token"]) as plain:
        assert await plain.lease(project) == {"state": "done", "queries": []}
    with pytest.raises(ApiError, match="last_word is for one annotator"):
        await admin.create_link(project, last_word=True)
