"""Explanations, alternatives, matches and saved models, through a real service and its worker."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

from samewise import ActiveClustering
from samewise.client import ApiError, SyncClient
from samewise.store import Conflict, Store
from service.cli import main
from tests.engine.records.tables import people
from tests.redis_server import RedisServer
from tests.stack import eventually, settled
from tests.worker.helpers import folded, running_worker

ROWS = people()
BY_ID = {row["id"]: row for row in ROWS}
STRANGER = people(1, first=900)[0]


async def ready(client, project, items=ROWS, answers=(), **settings):
    await client.create(project, items, {"seed": 0, **settings})
    keys = ("left", "right", "value", "annotator")
    if answers:
        await client.answer(project, [dict(zip(keys, answer, strict=True)) for answer in answers])
    await client.lease(project, "waiting", wait=60)
    await settled(client, project, changes_unfolded=0)
    return {item["id"]: item["cluster"] for item in (await client.clusters(project))["items"]}


async def alternatives(client, project, **params):
    return (await client.request("GET", f"/v1/projects/{project}/alternatives", params=params))[
        "alternatives"
    ]


async def test_an_explanation_has_the_librarys_weights(client, project_id):
    await ready(client, project_id)
    found, own = (
        await client.explain(project_id, "2-0", "2-1"),
        ActiveClustering(ROWS, seed=0).explain("2-0", "2-1"),
    )

    assert (found["together"], found["complete"]) == (True, True)
    assert [field["weight"] for field in found["fields"]] == pytest.approx(
        [each.weight for each in own.fields]
    )
    assert found["total"] == pytest.approx(own.total)
    assert {link["by"] for link in found["chain"]} == {"fields"}
    for other, status in (("nobody", 404), ("2-0", 422)):
        with pytest.raises(ApiError) as refusal:
            await client.explain(project_id, "2-0", other)
        assert (refusal.value.status, refusal.value.field) == (status, "right")


async def test_without_fields_the_answers_explain_and_suggest(client, project_id):
    answers = [("a", "b", 1, "ann"), ("b", "c", 1, "bob"), ("c", "d", -1, "ann")] * 3
    await ready(client, project_id, list("abcdef"), answers)
    await client.correct(project_id, "move", "e", "c")
    await settled(client, project_id, changes_unfolded=0)

    joined, parted = await client.explain(project_id, "a", "e"), await client.explain(project_id, "a", "d")
    steps = [(link["right"]["item"]["id"], link["by"], link["annotators"]) for link in joined["chain"]]
    assert steps == [("b", "answer", ["ann"]), ("c", "answer", ["bob"]), ("e", "correction", [])]
    assert (joined["total"], joined["fields"], parted["chain"], parted["between"]["total"]) == (
        None,
        [],
        [],
        3,
    )
    found = await alternatives(client, project_id, item="a", whole="true")
    assert (found[-1]["nearest"]["item"]["id"], found[-1]["different"]) == ("d", 3)
    with pytest.raises(ApiError, match="goes by the items' fields") as refusal:
        await client.match(project_id, [{"name": "Ann"}])
    assert refusal.value.status == 409


async def test_the_likeliest_alternative_comes_first_and_not_the_largest(client, project_id):
    await ready(client, project_id)
    await client.correct(project_id, "take_out", "1-0")
    await settled(client, project_id, changes_unfolded=0)

    best, *others = await alternatives(client, project_id, item="1-0", limit=3)
    assert (best["nearest"]["item"]["id"], best["cluster"]["size"]) == ("1-1", 1)
    assert best["probability"] > 0.5 > max(other["probability"] for other in others)


async def test_matches_name_published_clusters_and_store_nothing(client, project_id):
    clusters = await ready(client, project_id)
    before = await client.status(project_id)
    known = {**BY_ID["2-0"], "town": None}

    *_, found, none = await client.match(project_id, [STRANGER] * 120 + [known, STRANGER], limit=1)
    assert [match["cluster"] for match in found] == [clusters["2-0"]]
    assert found[0]["probability"] > 0.5 > sum(match["probability"] for match in none)
    after = await client.status(project_id)
    assert [after[name] for name in ("items", "answers")] == [before[name] for name in ("items", "answers")]
    for bad, field in (({"nom": "x"}, "records[120]"), ({"name": ["x"]}, "records[120].name")):
        with pytest.raises(ApiError) as refusal:
            await client.match(project_id, [known] * 120 + [bad])
        assert (refusal.value.status, refusal.value.field) == (422, field)


async def test_the_service_opens_no_file_that_a_request_names(http, tmp_path, project_id):
    ActiveClustering(ROWS).save_model(path := tmp_path / "model.json")
    body = {"id": project_id, "items": ROWS}

    assert (await http.post("/v1/projects", json=body | {"settings": {"model": str(path)}})).status == 422
    assert (
        await http.post("/v1/projects", json=body | {"model": json.loads(path.read_text())})
    ).status == 201


def test_the_commands_save_a_model_start_from_it_and_match(server, project_id, tmp_path, monkeypatch):
    def samewise(*words):
        return CliRunner(env=server.env).invoke(main, words, catch_exceptions=False)

    monkeypatch.chdir(tmp_path)
    for name, rows in (("old.csv", ROWS), ("new.csv", [BY_ID["2-0"], STRANGER | {"town": "=1+1"}])):
        with (tmp_path / name).open("w", newline="") as file:
            csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    (tmp_path / "other.csv").write_text("name,city\nAnn,Oslo\nBob,Rome\n")

    assert samewise("cluster", "old.csv", "--save-model", "first.json").exit_code == 0
    assert (
        "it needs 'street', 'town'"
        in samewise("create", project_id, "other.csv", "--model", "first.json").output
    )
    for command in (["cluster"], ["label"], ["create", project_id]):
        for flags, named in ((["--embed"], "--embed"), (["--vector-columns", "x*"], "vectors")):
            refused = samewise(*command, "old.csv", "--model", "first.json", *flags)
            assert (refused.exit_code, f"Give --model or {named}, not both" in refused.output) == (2, True)
    assert samewise("create", project_id, "old.csv", "--model", "first.json").exit_code == 0
    with SyncClient(server.url, server.token) as client:
        client.lease(project_id, "waiting", wait=60)
        clusters = {item["id"]: item["cluster"] for item in client.clusters(project_id)["items"]}
    assert samewise("export", project_id, "model", "-o", "second.json").exit_code == 0
    assert (tmp_path / "second.json").read_text() == (tmp_path / "first.json").read_text()
    known, stranger = csv.DictReader(io.StringIO(samewise("match", project_id, "new.csv").stdout))
    assert (known["cluster_id"], stranger["town"]) == (clusters["2-0"], "'=1+1")
    assert float(known["probability"]) > 0.5 > float(stranger["probability"] or 0)


async def test_a_model_and_matching_survive_a_restart_and_a_backup(tmp_path):
    ActiveClustering(ROWS).save_model(path := tmp_path / "model.json")
    model = json.loads(path.read_text())
    model["answers"], model["weights"][1]["constant"] = 77, -1.25
    settings = ActiveClustering(ROWS, model=model, budget=0).settings
    with RedisServer(tmp_path) as redis:
        async with Store.connect(redis.url) as store:
            await store.projects.create("p", ROWS, settings)
            with pytest.raises(Conflict, match="No worker has prepared"):
                await store.worker_calls.call("p", "model", 60)
            async with running_worker(redis.url):
                await folded(store, "p")
                matches = await store.worker_calls.call("p", "match", 60, records=ROWS[:3], limit=3)
            await store.backups.restore(store.backups.dump("p"), "copy")
            async with running_worker(redis.url):
                await eventually(store.workers_alive)
                for project in ("p", "copy"):
                    assert await store.worker_calls.call(project, "model", 60) == model
                    assert (
                        await store.worker_calls.call(project, "match", 60, records=ROWS[:3], limit=3)
                        == matches
                    )
                assert (await store.projects.status("p")).state == "done"
