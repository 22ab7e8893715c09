"""An owner's own link, and the corrections that a review makes."""

import io

import pytest

from samewise.client import ApiError, Client
from tests.pages.helpers import PEOPLE, true_answers
from tests.stack import settled


async def refusal(call):
    with pytest.raises(ApiError) as caught:
        await call
    return caught.value.status


async def test_an_owners_link_opens_its_project_for_as_long_as_its_maker_may(server, client, project_id):
    for project in (project_id, other := f"{project_id}.2"):
        await client.create(project, ["a", "b"])
    token = await client.create_token(project_id, "owner")
    async with Client(server.url, token["token"]) as owner:
        own, plain = [await owner.create_link(project_id, "me", owner=flag) for flag in (True, False)]

    async with Client(server.url, own["token"]) as me, Client(server.url, plain["token"]) as annotator:
        for route in ("summary", "review", "browse/fields"):
            assert await me.request("GET", f"/v1/projects/{project_id}/{route}")
            assert await refusal(annotator.request("GET", f"/v1/projects/{project_id}/{route}")) == 403
        assert await refusal(me.status(other)) == await refusal(me.projects()) == 403
        assert await refusal(me.create_link(project_id, "again", owner=True)) == 403
        assert await refusal(me.create_token(project_id, "owner")) == 403
        assert await refusal(client.create_link(project_id, owner=True)) == 422

        await client.revoke_token(project_id, token["id"])
        assert await refusal(me.status(project_id)) == 403
        assert not (await me.request("GET", f"/v1/projects/{project_id}/me"))["owner"]


@pytest.mark.parametrize("strategy", ["bayes", "maxexp"])
async def test_a_split_and_a_confirmation_hold_against_answers_and_over_a_backup(
    client, project_id, strategy
):
    def correct(**body):
        return client.request("POST", f"/v1/projects/{project_id}/corrections", json=body)

    async def with_(item, project=project_id):
        await settled(
            client, project, changes_unfolded=0, answers_folded=(await client.status(project))["answers"]
        )
        clusters = {each["id"]: each["cluster"] for each in (await client.clusters(project))["items"]}
        return {other for other in clusters if clusters[other] == clusters[item]}

    await client.create(project_id, PEOPLE, {"strategy": strategy, "seed": 0})
    await client.answer(project_id, true_answers("ann"))
    assert await with_("p0") == {"p0", "p4", "p8"}
    assert await refusal(correct(action="take_out", item="p0", along=["p1"])) == 422
    assert await refusal(correct(action="take_out", item="p0", along=["p4", "p8"])) == 422
    assert await refusal(correct(action="confirm", item="p1", apart_from=["p5"])) == 422
    assert await refusal(correct(action="confirm", item="p1", apart_from=["nobody"])) == 422
    await correct(action="take_out", item="p0", along=["p4"])
    await correct(action="confirm", item="p1", apart_from=["p2"])
    assert await refusal(correct(action="merge", item="p5", to="p2")) == 409
    assert await with_("p8") == {"p8"}
    offered = await client.request("GET", f"/v1/projects/{project_id}/alternatives", params={"item": "p8"})
    assert [each["cluster"]["size"] for each in offered["alternatives"] if each["ruled_out"]] == [2]

    against = [("p0", "p4", -1), ("p1", "p5", -1), ("p1", "p2", 1)]
    await client.answer(
        project_id,
        [
            {"left": a, "right": b, "value": value, "annotator": name}
            for a, b, value in against
            for name in "xyz"
        ],
    )
    await client.backup(project_id, backup := io.BytesIO())
    await client.restore(io.BytesIO(backup.getvalue()), copy := f"{project_id}.2")
    for project in (project_id, copy):
        assert await with_("p0", project) == {"p0", "p4"}
        assert await with_("p1", project) == {"p1", "p5", "p9"}
        made = [(each["action"], each["items"], each["along"]) for each in await client.corrections(project)]
        assert made == [("take_out", ["p0"], ["p4"]), ("confirm", ["p1"], [])]
