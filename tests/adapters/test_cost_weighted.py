"""Several priced oracles behind one project, against the real service."""

import asyncio
from pathlib import Path

import pytest

from oracle_adapters import (
    OracleError,
    OracleUnavailable,
    PricedOracle,
    SimulatedOracle,
    run_cost_weighted,
    run_oracle,
)
from tests.adapters.helpers import Scripted, cli, found_groups, groups, planted
from tests.store.helpers import until

TRUTH = planted(6, 2)
EACH_PAIR_ONCE = {"strategy": "uniform", "tau": 1}


def expert(**terms):
    return PricedOracle(SimulatedOracle(TRUTH, noise=0), **terms)


async def test_when_one_oracle_is_at_its_cap_the_other_carries_on(client, project_id, transport):
    await client.create(project_id, list(TRUTH), EACH_PAIR_ONCE)
    oracles = {"model": expert(cost=0.1, cap=0.3, concurrency=4), "expert": expert(cost=2)}
    tallies = await run_cost_weighted(oracles, transport)
    assert {name: tally.answered for name, tally in tallies.items()} == {"model": 3, "expert": 15}
    status = await client.status(project_id)
    assert (status["spent"], status["spent_by_oracle"]) == (30.3, {"model": 0.3, "expert": 30})


@pytest.mark.parametrize("fault", [OracleError("bad key"), OracleUnavailable("down", retry_after=3600)])
async def test_when_one_oracle_is_down_the_other_carries_on(client, project_id, over_http, fault):
    await client.create(project_id, list(TRUTH), EACH_PAIR_ONCE | {"budget": 32})
    oracles = {"model": PricedOracle(Scripted(0, 0, fault), cost=1), "expert": expert(cost=2)}
    outcomes = await run_cost_weighted(oracles, over_http)
    assert (outcomes["model"] is fault) == isinstance(fault, OracleError)
    assert (await client.status(project_id))["spent_by_oracle"] == {"model": 2, "expert": 30}
    assert await found_groups(client, project_id) == groups(TRUTH)


async def test_the_command_builds_each_kind_from_a_table(server, client, project_id, tmp_path):
    await client.create(project_id, list(TRUTH), EACH_PAIR_ONCE | {"budget": 3})
    (setup := tmp_path / "setup").mkdir()
    (setup / "truth.csv").write_text(
        "id,cluster\n" + "".join(f"{item},{label}\n" for item, label in TRUTH.items())
    )
    (setup / "oracles.toml").write_text("""
        [model]
        cost = 0.5
        kind = "simulated"
        truth = "truth.csv"
        persistent = true
        confuse = ["0,1"]
        concurrency = 2

        [people]
        cost = 20
        cap = 100
    """)
    result = await cli(server, "oracle", "cost-weighted", project_id, "--config", "setup/oracles.toml")
    assert "model: 6 answered" in result.stdout, result.stderr
    oracles = (await client.settings(project_id))["oracles"]
    assert oracles == {"model": {"cost": 0.5, "cap": None}, "people": {"cost": 20, "cap": 100}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[model", "not TOML"),
        ("[model]\nkind = 'replay'", "[model]: Each oracle is a table with a cost"),
        ("[model]\ncost = 'dear'", "cost must be a number"),
        ("[model]\ncost = 1\nkind = 'sibyl'", "kind must be simulated"),
        ("[model]\ncost = 1\nkind = 'simulated'\nnoyse = 0", "--noise"),
        ("[model]\ncost = 1", "no oracle to run"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(samewise, project_id, text, message):
    Path("oracles.toml").write_text(text)
    result = samewise("oracle", "cost-weighted", project_id, "--config", "oracles.toml")
    assert result.exit_code == 1
    assert message in result.output


async def test_under_bayes_the_model_rests_until_the_expert_has_checked_its_clusters(
    client, project_id, over_http
):
    truth = planted(48, 4)
    model = SimulatedOracle(truth, noise=0, confused=[(0, 1)])
    oracles = {"model": PricedOracle(model, cost=1, batch=8), "expert": PricedOracle(None, cost=20)}
    await client.create(project_id, list(truth), {"seed": 0})

    async def waiting():
        status = await client.status(project_id)
        return status if status["waiting_for"] == ["expert"] else None

    async with asyncio.TaskGroup() as group:
        group.create_task(run_cost_weighted(oracles, over_http))
        before = await until(waiting)
        assert (before["state"], before["clusters"]) == ("running", 3)
        assert (await client.lease(project_id, "another model", oracle="model"))["queries"] == []
        await run_oracle(SimulatedOracle(truth, noise=0), over_http, oracle_name="expert", batch=8)
    assert (await client.status(project_id))["stop_reason"] == "target"
    assert await found_groups(client, project_id) == groups(truth)
