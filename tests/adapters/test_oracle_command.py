"""`samewise oracle`, as a real process."""

import asyncio
import signal
import sys
from pathlib import Path

import pytest

from tests.adapters.helpers import found_groups, groups, planted
from tests.stack import eventually

EXAMPLE = Path(__file__).parents[2] / "examples" / "spelling_oracle.py"
TRUTH = planted(6, 2)
EACH_PAIR_ONCE = {"strategy": "uniform", "tau": 1}


@pytest.fixture
def truth_file(tmp_path):
    path = tmp_path / "truth.csv"
    path.write_text("id,cluster\n" + "".join(f"{item},{cluster}\n" for item, cluster in TRUTH.items()))
    return str(path)


async def test_simulated_runs_straight_from_redis(server, client, project_id, truth_file):
    await client.create(project_id, list(TRUTH), EACH_PAIR_ONCE)
    flags = ("--truth", truth_file, "--noise", "0", "--annotators", "2", "--redis-url", server.redis_url)
    result = server.cli("oracle", "simulated", project_id, *flags, "--token", "not-needed")
    assert "15 answered" in result.stdout, result.stderr
    assert await found_groups(client, project_id) == groups(TRUTH)


async def test_replay_reads_a_recording(server, client, project_id, tmp_path):
    await client.create(project_id, ["a", "b", "c"], EACH_PAIR_ONCE)
    (tmp_path / "answers.csv").write_text("left,right,answer\na,b,1\nc,a,-1\nb,c,-1\n")
    result = server.cli("oracle", "replay", project_id, "--answers", str(tmp_path / "answers.csv"))
    assert result.returncode == 0, result.stderr
    assert await found_groups(client, project_id) == {frozenset("ab"), frozenset("c")}


async def test_the_example_adapter_runs_from_its_file(server, client, project_id):
    items = [{"id": "a", "town": "Zurich"}, {"id": "b", "town": "Zürich"}, {"id": "c", "town": "Oslo"}]
    await client.create(project_id, items, EACH_PAIR_ONCE)
    result = server.cli("oracle", f"{EXAMPLE}:Spelling", project_id, "--option", "field=town")
    assert result.returncode == 0, result.stderr
    assert await found_groups(client, project_id) == {frozenset("ab"), frozenset("c")}


def test_a_wrong_token_is_one_line_of_error(server, project_id, truth_file):
    result = server.cli("oracle", "simulated", project_id, "--truth", truth_file, "--token", "wrong")
    assert result.returncode == 1
    [line] = result.stderr.splitlines()
    assert "token" in line


async def test_sigterm_gives_the_leases_back(server, client, project_id, truth_file):
    await client.create(project_id, list(TRUTH), EACH_PAIR_ONCE)
    command = ("oracle", "simulated", project_id, "--truth", truth_file, "--response-seconds", "1e6")
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", "service.cli", *command, "--batch", "4", env=server.env
    )

    async def leased():
        return (await client.status(project_id))["leased"]

    try:
        await eventually(leased)
    finally:
        process.send_signal(signal.SIGTERM)
    assert await process.wait() == 0
    assert await leased() == 0
