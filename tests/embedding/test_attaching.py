"""Giving vectors to a project that began without."""

import io
import json
from dataclasses import replace

import click
import numpy as np
import pytest

from samewise import ActiveClustering
from samewise.client import ApiError
from samewise.embedding.recipe import Recipe
from samewise.formats import read_items
from samewise.store.upload import CHUNK
from service.cli.embedding.projects import record
from service.cli.labelling.loading import Job, load
from service.cli.several_files import single
from tests.pages.helpers import ENDLESS, NAMES
from tests.stack import eventually, settled

RECIPE = Recipe("owner/model", ("text",))
IDS = [str(number) for number in range(40)]
VECTORS = (np.eye(2, 8).repeat(20, axis=0) + np.random.default_rng(0).normal(0, 0.01, (40, 8))).astype("f4")


async def state_of(client, project):
    return await client.request("GET", f"/v1/projects/{project}/embedding")


async def test_the_worker_takes_them_up_and_the_answers_stay(client, project_id):
    await client.create(project_id, IDS, {"seed": 0})
    await client.answer(project_id, [{"left": "0", "right": "1", "value": 1}])
    await settled(client, project_id, answers_folded=1)

    async def follows_the_vectors():
        clusters = [item["cluster"] for item in (await client.clusters(project_id))["items"]]
        return len(set(clusters)) <= 10 and not set(clusters[:20]) & set(clusters[20:])

    assert not await follows_the_vectors()
    for _ in range(2):
        await record(client, project_id, RECIPE, VECTORS)
    await eventually(follows_the_vectors)
    await settled(client, project_id, answers_folded=1)
    with pytest.raises(ApiError, match="already have vectors"):
        await record(client, project_id, Recipe("other/model"), VECTORS)


async def test_a_project_has_them_or_a_saved_model_but_never_both(client, project_id, tmp_path):
    (file := tmp_path / "texts.csv").write_text("id,text\n" + "".join(f"{n},about item{n}\n" for n in IDS))
    loaded = single(read_items(file), None, {})
    ActiveClustering([{"id": n, "text": name} for n, name in zip(IDS, NAMES, strict=False)]).save_model(
        tmp_path / "model.json"
    )
    model = json.loads((tmp_path / "model.json").read_text())
    await client.create(project_id, loaded.found.items, {"model": model})
    embedded = replace(loaded, vectors=VECTORS, recipe=RECIPE)

    assert (await state_of(client, project_id))["offer"] is None
    with pytest.raises(ApiError, match="cannot be used with vectors"):
        await load(client, Job(project_id, embedded, {}))
    await load(client, Job(project_id, replace(embedded, settings={"model": None}), {"model": None}))
    assert (await state_of(client, project_id))["dimensions"] == 8
    with pytest.raises(ApiError, match="cannot be used with vectors"):
        await client.configure(project_id, model=model)
    await client.delete(project_id)


async def test_they_and_their_model_are_in_a_backup(client, project_id):
    vectors = np.arange(2.0 * (CHUNK + 1)).reshape(-1, 2)
    await client.create(project_id, list(map(str, range(CHUNK + 1))), ENDLESS)
    with pytest.raises(ApiError, match="has 40 rows"):
        await record(client, project_id, RECIPE, VECTORS)
    await record(client, project_id, RECIPE, vectors)
    await client.add_items(project_id, ["last"], [[0, 1]])
    await client.backup(project_id, backup := io.BytesIO())
    restored = await client.restore(io.BytesIO(backup.getvalue()), f"{project_id}.2")

    assert restored["items"] == CHUNK + 2
    assert await state_of(client, restored["id"]) == {
        "dimensions": 2,
        "made": {"model": "owner/model", "columns": ["text"]},
        "offer": None,
    }
    for project in (project_id, restored["id"]):
        await client.delete(project)


async def test_label_gives_them_to_its_earlier_project_but_never_mixes_two_kinds(
    client, project_id, tmp_path
):
    async def loaded(project, count, *made):
        (tmp_path / "t.csv").write_text("id,text\n" + "".join(f"{n},word\n" for n in range(count)))
        vectors = VECTORS[:count] if made else None
        file = single(read_items(tmp_path / "t.csv"), vectors, ENDLESS)
        return await load(client, Job(project, replace(file, recipe=made[0]) if made else file, ENDLESS))

    assert [await loaded(project_id, 3), await loaded(project_id, 4, RECIPE)] == [project_id] * 2
    assert (await state_of(client, project_id))["dimensions"] == 8
    await loaded(own := f"{project_id}.own", 3, None)
    with pytest.raises(click.ClickException, match="vectors of your own"):
        await loaded(own, 4, RECIPE)


async def test_a_service_that_cannot_embed_says_why(client, project_id):
    await client.create(project_id, [{"id": "a", "text": "Где моя новая карта, я жду её неделю?"}])
    offer = (await state_of(client, project_id))["offer"]

    assert (offer["suggested"], offer["columns"], offer["models"][0]["name"]) == (
        True,
        ["text"],
        "multilingual",
    )
    with pytest.raises(ApiError, match="turned off"):
        await client.request("POST", f"/v1/projects/{project_id}/embedding", json={})
