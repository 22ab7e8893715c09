"""Tokens that open one project: what each role may do, route by route, and their life."""

import asyncio
import io
import re

import aiohttp
import pytest
from click.testing import CliRunner

from oracle_adapters import Answer, HttpTransport, run_oracle
from samewise.client import ApiError, Client
from samewise.store import Store
from service.api.routes import ROUTES
from service.api.routing import Access
from service.cli import main
from tests.stack import eventually, leased

ITEMS = [{"id": f"i{n}", "name": f"name {n % 3}", "salary": n} for n in range(9)]
SETTINGS = {
    "strategy": "uniform",
    "seed": 0,
    "oracles": {"cheap": {"cost": 1}, "judge": {"cost": 2}},
    "hidden_fields": ["salary"],
    "image_field": "name",
}
GUARDED = {
    route.handler.__name__: route for route in ROUTES if route.access not in (Access.PUBLIC, Access.SIGNED)
}
ADMINS_ALONE = {"create_project", "create_from_file", "list_projects", "preview_file", "restore_project"}
ADMINS_ALONE |= {"create_from_files", "preview_files", "list_embedders"}
OPEN_TO = {
    "owner": GUARDED.keys() - ADMINS_ALONE - {"join_project"},
    "oracle": {"lease_queries", "renew_lease", "release_lease", "post_answers", "get_leased_image"}
    | {"get_settings"},
}


@pytest.fixture
async def project(client, project_id):
    await client.create(project_id, ITEMS, SETTINGS)
    return project_id


async def issue(client, project, role, **terms):
    return await client.create_token(project, role, oracle="judge" if role == "oracle" else None, **terms)


async def refusal(call):
    with pytest.raises(ApiError) as raised:
        await call
    return raised.value.status


async def walk(server, token, project):
    """Call every guarded route, the deletion last, and return the statuses by name."""
    statuses = {}
    async with aiohttp.ClientSession(server.url, headers={"Authorization": f"Bearer {token}"}) as session:
        for name in sorted(GUARDED, key=lambda name: name == "delete_project"):
            path = re.sub(r"\{.*?\}", "x", GUARDED[name].path.replace("{project}", project))
            async with session.request(GUARDED[name].method, path) as reply:
                statuses[name] = reply.status
                await reply.read()
    return statuses


@pytest.mark.parametrize("role", OPEN_TO)
async def test_a_role_opens_just_its_routes_and_only_in_its_project(server, client, project, role):
    token = (await issue(client, project, role))["token"]
    await client.create(other := f"{project}.x", ["a"])
    assert set((await walk(server, token, other)).values()) == {403}
    assert await refusal(client.revoke_token(other, (await client.tokens(project))[0]["id"])) == 404

    statuses = await walk(server, token, project)
    assert {name for name, status in statuses.items() if status != 403} == OPEN_TO[role]
    assert set(statuses.values()) <= {200, 204, 403, 404, 409, 422}


async def test_an_owners_link_opens_what_an_owners_token_does(server, client, project):
    token = (await client.create_link(project, "me", owner=True))["token"]
    await client.create(other := f"{project}.x", ["a"])
    assert set((await walk(server, token, other)).values()) == {403}

    statuses = await walk(server, token, project)
    assert {name for name, status in statuses.items() if status != 403} == OPEN_TO["owner"]


async def test_openapi_names_the_roles_that_a_route_admits(http):
    paths = (await (await http.get("/openapi.json")).json())["paths"]
    operations = [operation for path in paths.values() for operation in path.values()]
    for role, routes in OPEN_TO.items():
        named = {each["operationId"] for each in operations if {role: []} in each["security"]}
        assert named - {"join_project"} == routes


async def test_an_oracle_keeps_to_its_own_queries_and_sees_nothing_hidden(server, client, project):
    await client.configure(project, gold=[["i0", "i3", True]], gold_share=0.01, question="Same?")
    # An undo leases to ann without making her present, which would keep the judge waiting for pairs.
    await client.answer(project, [{"left": "i0", "right": "i1", "value": 1, "annotator": "ann", "key": "a"}])
    foreign = (await client.undo(project, key="a", annotator="ann"))["query"]
    async with Client(server.url, (await issue(client, project, "oracle"))["token"]) as judge:
        [own] = await leased(judge, project, "model")
        assert (own["oracle"], set(own["left"])) == ("judge", {"id", "name"})
        settings = await judge.settings(project)
        assert (settings["question"], list(settings["oracles"])) == ("Same?", ["judge"])
        assert not settings.keys() & {"gold", "seed", "budget"}

        mine = {"query_id": own["id"], "value": 1, "cost": 1.5, "key": "k"}
        for call in (
            judge.lease(project, "model", oracle="cheap"),
            judge.renew(project, foreign["id"]),
            judge.release(project, foreign["id"]),
            judge.request("GET", f"/v1/projects/{project}/leases/{foreign['id']}/images/left"),
            judge.answer(project, [mine, {"query_id": foreign["id"], "value": 1}]),
            judge.answer(project, [mine, {"left": "i0", "right": "i1", "value": 1}]),
            judge.answer(project, [mine | {"oracle": "cheap"}]),
        ):
            assert await refusal(call) == 403
        await judge.renew(project, own["id"])
        assert [(await judge.answer(project, [mine]))["accepted"] for _ in range(2)] == [1, 0]

    await client.answer(project, [{"query_id": foreign["id"], "value": 1, "key": "k"}])
    assert (await client.status(project))["spent_by_oracle"] == {"cheap": 1, "judge": 1.5}


async def test_an_owner_manages_oracles_tokens_but_not_owners(server, client, project):
    issued = await issue(client, project, "owner")
    async with Client(server.url, issued["token"]) as owner:
        await owner.revoke_token(project, (await issue(owner, project, "oracle"))["id"])
        assert await refusal(issue(owner, project, "owner")) == 403
        assert await refusal(owner.revoke_token(project, issued["id"])) == 403
        assert await owner.tokens(project) == [{key: issued[key] for key in issued if key != "token"}]


@pytest.mark.parametrize(
    "terms",
    [
        {"role": "admin"},
        {"role": "oracle"},
        {"role": "oracle", "oracle": "x"},
        {"role": "owner", "oracle": "judge"},
    ],
)
async def test_a_token_needs_one_clear_scope(client, project, terms):
    assert await refusal(client.create_token(project, **terms)) == 422
    assert await client.tokens(project) == []


async def test_a_token_ends_by_revoking_expiry_or_deletion_and_only_its_hash_is_kept(server, client, project):
    async def status_with(token, of=project):
        async with Client(server.url, token) as holder:
            try:
                return await holder.settings(of) and 200
            except ApiError as error:
                return error.status

    async def has_expired():
        return await status_with(brief["token"]) == 401

    kept, revoked = [await issue(client, project, "oracle") for _ in range(2)]
    brief = await issue(client, project, "owner", expires_in=0.01)
    await client.revoke_token(project, revoked["id"])
    await eventually(has_expired)
    assert [await status_with(each["token"]) for each in (kept, revoked)] == [200, 401]
    assert await status_with(kept["token"].replace("oracle-", "owner-")) == 401

    await client.backup(project, backup := io.BytesIO())
    async with Store.connect(server.redis_url) as store:
        stored = await store.table(project, "tokens").all()
    assert stored.keys() == {kept["id"], brief["id"]}
    assert kept["token"][-40:] not in repr(stored)

    await client.delete(project)
    assert await status_with(kept["token"]) == 401
    await client.restore(io.BytesIO(backup.getvalue()), copy := f"{project}-copy")
    assert await client.tokens(copy) == []
    assert await status_with(kept["token"].replace(project, copy), copy) == 401
    await client.restore(io.BytesIO(backup.getvalue()))
    assert await status_with(kept["token"]) == 200


async def test_the_commands_make_a_token_and_an_adapter_finishes_a_project_with_it(
    server, client, project_id
):
    class Agreeing:
        async def answer(self, _query):
            return Answer(1)

    async def samewise(*words, token=server.token):
        env = {"SAMEWISE_URL": server.url, "SAMEWISE_TOKEN": token}
        result = await asyncio.to_thread(CliRunner().invoke, main, words, env=env)
        return result.exit_code, result.output.strip()

    await client.create(project_id, ITEMS, {"strategy": "uniform", "seed": 0, "budget": 5})
    _, owner = await samewise("token", "create", project_id, "owner")
    _, oracle = await samewise("token", "create", project_id, "oracle", "--name", "gpu-box", token=owner)
    async with HttpTransport(project_id, server.url, oracle) as transport:
        tally = await run_oracle(Agreeing(), transport)
    assert tally.answered == (await client.status(project_id))["answers"] == 5

    assert (await samewise("status", project_id, token=owner))[0] == 0
    code, message = await samewise("project", "pause", project_id, token=oracle)
    assert (code, "needs an owner's" in message) == (1, True)
    _, listing = await samewise("token", "list", project_id, token=owner)
    token_id, role, _, name, *_ = listing.splitlines()[-1].split()
    assert (role, name) == ("oracle", "gpu-box")
    assert await samewise("token", "revoke", project_id, token_id, token=owner) == (0, "")
    assert [each["role"] for each in await client.tokens(project_id)] == ["owner"]
