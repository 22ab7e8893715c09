"""The HTTP contract, over plain HTTP against real server, worker and store processes."""

import asyncio
import csv
import io
import json
from datetime import UTC, datetime

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.stack import leased, settled

ITEMS = [{"id": f"{group}{n}", "name": f"{group} number {n}"} for group in "abc" for n in range(4)]


def truth(query):
    return 1 if query["left"]["id"][0] == query["right"]["id"][0] else -1


@pytest.fixture
async def path(client, project_id):
    await client.create(project_id, ITEMS, {"seed": 1, "budget": 400})
    return f"/v1/projects/{project_id}"


async def test_creating_a_project_returns_its_status_and_its_id_is_then_taken(http, project_id):
    body = {"id": project_id, "items": ITEMS, "settings": {}}
    created = await http.post("/v1/projects", json=body)
    status = await created.json()
    again = await http.post("/v1/projects", json=body)

    assert created.status == 201
    expected = {"id": project_id, "state": "running", "stop_reason": None, "items": 12, "answers": 0}
    assert {**expected, "answers_folded": 0, "spent": 0}.items() <= status.items()
    assert {"round", "clusters"} <= status.keys()
    assert (again.status, again.content_type) == (409, "application/problem+json")


async def test_truthful_answers_end_in_the_true_clusters_and_every_count_agrees(
    http, client, path, project_id
):
    posted = 0
    while True:
        reply = await http.post(f"{path}/leases", json={"annotator": "ann", "count": 20, "wait": 5})
        handout = await reply.json()
        if handout["state"] == "done":
            break
        answers = [{"query_id": query["id"], "value": truth(query)} for query in handout["queries"]]
        receipt = await (await http.post(f"{path}/answers", json={"answers": answers})).json()
        assert receipt == {"accepted": len(answers), "duplicates": 0, "refused": []}
        posted += len(answers)

    status = await client.status(project_id)
    clusters = await (await http.get(f"{path}/clusters")).json()
    metrics = text_string_to_metric_families(await (await http.get("/metrics")).text())
    samples = {s.name: s.value for m in metrics for s in m.samples if s.labels == {"project": project_id}}

    assert status["stop_reason"]
    assert status["answers"] == status["spent"] == clusters["answers_folded"] == posted
    assert samples["samewise_answers_total"] == samples["samewise_spent"] == posted
    assert samples["samewise_answer_seconds_count"] == posted
    assert samples["samewise_clusters"] == status["clusters"] == 3
    assert samples["samewise_leases_out"] == samples["samewise_answers_unfolded"] == 0
    assert [item["id"] for item in clusters["items"]] == [item["id"] for item in ITEMS]
    assert len({(item["id"][0], item["cluster"]) for item in clusters["items"]}) == 3
    assert all(isinstance(item["cluster"], str) for item in clusters["items"])


async def test_a_query_carries_whole_items_and_its_expiry(client, path, project_id):
    [query] = await leased(client, project_id)

    assert query["left"] in ITEMS
    assert query["right"] in ITEMS
    assert query["lease_seconds"] == 300
    assert datetime.fromisoformat(query["expires_at"]) > datetime.now(UTC)
    assert (await client.renew(project_id, query["id"]))["expires_at"] >= query["expires_at"]


async def test_an_answer_posted_twice_is_stored_once(client, path, project_id):
    [query] = await leased(client, project_id)
    answers = [{"query_id": query["id"], "value": 1}, {"left": "a0", "right": "b0", "value": -1, "key": "k"}]

    assert await client.answer(project_id, answers) == {"accepted": 2, "duplicates": 0, "refused": []}
    assert await client.answer(project_id, answers) == {"accepted": 0, "duplicates": 2, "refused": []}
    assert (await client.status(project_id))["answers"] == 2


async def test_an_answer_about_an_unknown_item_or_query_is_refused_and_the_rest_accepted(
    client, path, project_id
):
    answers = [
        {"left": "a0", "right": "nobody", "value": 1},
        {"left": "a0", "right": "a1", "value": 1},
        {"query_id": "never-handed-out", "value": 1},
    ]
    receipt = await client.answer(project_id, answers)

    assert receipt["accepted"] == 1
    assert [refusal["index"] for refusal in receipt["refused"]] == [0, 2]
    assert all(refusal["reason"] for refusal in receipt["refused"])


async def test_an_undo_gives_the_cost_back_and_hands_the_pair_out_under_a_new_id(client, path, project_id):
    [query] = await leased(client, project_id)
    await client.answer(project_id, [{"query_id": query["id"], "value": 1}])
    again = (await client.undo(project_id, query["id"], annotator="ann"))["query"]
    status = await client.status(project_id)

    assert again["id"] != query["id"]
    assert {again["left"]["id"], again["right"]["id"]} == {query["left"]["id"], query["right"]["id"]}
    assert (status["answers"], status["spent"], status["reserved"]) == (0, 0, 1)


async def test_a_released_lease_no_longer_reserves_budget(client, path, project_id):
    [query] = await leased(client, project_id)
    assert (await client.status(project_id))["reserved"] == 1
    await client.release(project_id, query["id"])
    assert (await client.status(project_id))["reserved"] == 0


async def test_a_paused_project_hands_nothing_out_until_it_resumes(client, path, project_id):
    assert (await client.pause(project_id))["state"] == "paused"
    assert await client.lease(project_id, "ann") == {"state": "paused", "queries": []}
    assert (await client.resume(project_id))["state"] == "running"
    assert await leased(client, project_id)


async def test_a_long_poll_returns_when_the_budget_is_freed(client, project_id):
    await client.create(project_id, ITEMS, {"budget": 1})
    [held] = await leased(client, project_id, "first")
    waiting = asyncio.create_task(client.lease(project_id, "second", wait=200))
    await client.release(project_id, held["id"])

    assert len((await waiting)["queries"]) == 1


async def test_a_raised_budget_resumes_a_project(client, project_id):
    await client.create(project_id, ITEMS, {"budget": 1})
    await client.answer(project_id, [{"left": "a0", "right": "a1", "value": 1}])
    await settled(client, project_id, state="done", stop_reason="budget")
    await client.configure(project_id, budget=2.5)

    assert (await client.settings(project_id))["budget"] == 2.5
    assert await leased(client, project_id)


@pytest.mark.parametrize("items", [[], ["only"]])
async def test_a_project_with_no_pair_ends_by_itself(client, project_id, items):
    await client.create(project_id, items)

    assert (await settled(client, project_id, state="done"))["stop_reason"]
    assert [item["id"] for item in (await client.clusters(project_id))["items"]] == items


async def test_added_items_follow_the_first_ones(client, path, project_id):
    assert (await client.add_items(project_id, ["late"]))["items"] == 13
    assert await client.items(project_id) == [*ITEMS, {"id": "late"}]
    assert (await client.clusters(project_id))["items"][-1]["id"] == "late"


async def test_a_deleted_project_is_gone(http, client, path, project_id):
    assert project_id in [status["id"] for status in await client.projects()]
    assert (await http.delete(path)).status == 204
    assert (await http.get(path)).status == 404
    assert project_id not in [status["id"] for status in await client.projects()]


async def test_the_clusters_export_holds_the_users_rows_with_formulas_defused(http, client, project_id):
    await client.create(project_id, [{"id": "007", "note": "=1+1"}, {"id": "é,2", "size": -3}])
    reply = await http.get(f"/v1/projects/{project_id}/export/clusters")
    rows = list(csv.reader(io.StringIO(await reply.text())))

    assert reply.content_type == "text/csv"
    assert rows[0] == ["id", "note", "size", "cluster_id", "confidence"]
    assert [row[:3] for row in rows[1:]] == [["007", "'=1+1", ""], ["é,2", "", "-3"]]


async def test_the_answers_export_leaves_out_undone_answers(http, client, path, project_id):
    async def exported():
        text = await (await http.get(f"{path}/export/answers?format=jsonl")).text()
        return [json.loads(line) for line in text.splitlines()]

    answers = [{"left": "a0", "right": other, "value": 0.5, "annotator": "ann"} for other in ("a1", "a2")]
    await client.answer(project_id, answers)
    first, second = await exported()
    await client.undo(project_id, answer_id=first["answer_id"])

    assert answers[1].items() <= second.items()
    assert await exported() == [second]
