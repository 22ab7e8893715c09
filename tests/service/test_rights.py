"""Redis users with too few rights, and with just those that the manual lists."""

import re
from pathlib import Path

import pytest
from redis import Redis

from samewise.store import MissingRight, Store
from tests.redis_server import BOTH_SERVERS, RedisServer
from tests.stack import run_cli
from tests.store.helpers import create
from tests.worker.helpers import annotate, finished, running_worker

MANUAL = (Path(__file__).parents[2] / "docs" / "reference" / "deployment.md").read_text()
RULES = re.findall(r"(?<= )'?([~&+][^\s']+)", re.search(r"ACL SETUSER.*?```", MANUAL, re.DOTALL)[0])
OPTIONAL = {"+config|get", "+client|setname", "+client|info", "+select"}

both_servers = pytest.mark.parametrize("binary", BOTH_SERVERS)


@pytest.fixture
def binary():
    return None


@pytest.fixture
def redis(binary, tmp_path):
    with RedisServer(tmp_path, binary=binary) as server:
        yield server


def user_with(redis, *rules):
    with Redis.from_url(redis.url) as admin:
        admin.execute_command("ACL", "SETUSER", "ann", "reset", "resetchannels", "on", ">secret", *rules)
    return f"{redis.url}?username=ann&password=secret"


@both_servers
async def test_the_documented_rights_are_enough(redis, project):
    url = user_with(redis, *RULES)
    async with Store.connect(url) as store, running_worker(url):
        await create(store, project, strategy="uniform", budget=5)
        await annotate(store, project)
        assert (await finished(store, project)).answers_folded == 5
        assert await store.durability_warnings() == []
        assert [line async for line in store.backups.dump(project)]
        await store.projects.delete(project)
    with Redis.from_url(redis.url, protocol=2, decode_responses=True) as admin:
        # redis-py offers its name to servers that know the command, and takes no for an answer.
        assert {entry["object"] for entry in admin.acl_log()} <= {"client|setinfo"}


@both_servers
async def test_each_missing_right_is_named(redis):
    for rule in sorted(set(RULES) - OPTIONAL):
        url = user_with(redis, *(other for other in RULES if other != rule))
        async with Store.connect(f"{url}&wait_for_replicas=1") as store:
            with pytest.raises(MissingRight) as refusal:
                await store.check(worker=True)
        assert str(refusal.value).endswith("'eval' command" if rule == "+eval" else f"ACL: {rule}")


def test_every_command_of_the_scripts_is_documented():
    scripts = (Path(__file__).parents[2] / "samewise" / "store").rglob("*.lua")
    used = {
        name for path in scripts for name in re.findall(r"(?:call|keys)\(\s*'([A-Z]+)'", path.read_text())
    }
    assert {f"+{name.lower()}" for name in used} <= set(RULES)


@both_servers
async def test_rights_that_are_taken_away_leave_no_change_half_made(redis, project):
    async with Store.connect(user_with(redis, "~*", "+@all")) as store:
        assert (await create(store, project)).items == 6
        user_with(redis, "~*", "+@all", "-hgetall")
        with pytest.raises(MissingRight):
            await store.projects.status(project)


@pytest.mark.parametrize("command", ["serve", "worker"])
def test_a_user_without_channels_is_refused_at_start(redis, tmp_path, command):
    flags = ["--port", 0, "--data-dir", tmp_path / "data"] if command == "serve" else []
    ran = run_cli(command, "--redis-url", user_with(redis, "~*", "+@all"), *flags)
    assert ran.returncode == 1
    assert ran.stderr == "Error: The Redis user lacks rights. Add to its ACL: &samewise:*\n"
