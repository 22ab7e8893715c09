import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from service.cli import main
from service.cli.common import Connection


@pytest.fixture
def samewise(server):
    env = {"SAMEWISE_URL": server.url, "SAMEWISE_TOKEN": server.token}
    return lambda *args: CliRunner().invoke(main, list(map(str, args)), env=env, catch_exceptions=False)


@pytest.fixture
def items_file(tmp_path):
    path = tmp_path / "items.csv"
    path.write_text("id,name\n007,Ann\n008,=Anne\n009,Bob\n")
    return path


def test_help_imports_nothing_heavy():
    script = (
        "import sys, service.cli; service.cli.main(['--help'], standalone_mode=False); print(*sys.modules)"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout

    assert "serve" in printed.split()
    assert not {"numba", "numpy", "sklearn", "scipy", "aiohttp"} & set(printed.split())


@pytest.mark.parametrize("name", ["serve", "worker"])
def test_every_flag_of_a_long_running_command_is_also_an_environment_variable(name):
    flags = main.get_command(None, name).params

    assert [flag.envvar for flag in flags] == [f"SAMEWISE_{flag.name.upper()}" for flag in flags]


def test_a_project_is_created_from_a_file_watched_and_exported(samewise, items_file, project_id, tmp_path):
    created = samewise("create", project_id, items_file, "--budget", "12.5")
    samewise("export", project_id, "-o", tmp_path / "out.jsonl")

    assert created.output == f"Created {project_id} with 3 items.\n"
    assert json.loads(samewise("status", project_id, "--json").output)["budget"] == 12.5
    assert ["items", "3"] in map(str.split, samewise("status", project_id).output.splitlines())
    assert project_id in samewise("status").output
    assert samewise("export", project_id).stdout.splitlines()[2].startswith("008,'=Anne,")
    assert (
        samewise("export", project_id, "--no-formula-guard").stdout.splitlines()[2].startswith("008,=Anne,")
    )
    assert json.loads((tmp_path / "out.jsonl").read_text().splitlines()[0])["id"] == "007"
    assert samewise("export", project_id, "answers").stdout.startswith("left,right,value,annotator,")


async def test_each_setting_is_a_flag(samewise, client, items_file, project_id):
    flags = [
        "--tau",
        "none",
        "--beta",
        "inf",
        "--strategy",
        "uniform",
        "--oracles",
        '{"expert": {"cost": 20}}',
    ]
    samewise("create", project_id, items_file, *flags)
    settings = await client.settings(project_id)

    assert (settings["tau"], settings["beta"], settings["strategy"]) == (None, "inf", "uniform")
    assert settings["oracles"]["expert"]["cost"] == 20


@pytest.mark.parametrize(
    ("args", "said"),
    [
        (["status", "unknown"], "unknown"),
        (["status", "--token", "wrong"], "token"),
        (["status", "--url", "localhost:80"], "not an address"),
        (["export", "unknown"], "unknown"),
    ],
)
def test_a_failure_is_one_line_that_names_the_cause(samewise, args, said):
    result = samewise(*args)

    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.count("\n") == 1
    assert said in result.stderr


def test_the_data_folders_token_is_offered_to_this_machine_only(tmp_path):
    (tmp_path / "token").write_text("kept\n")

    assert Connection(None, None, tmp_path).token == "kept"
    assert Connection("http://localhost:9000", None, tmp_path).token == "kept"
    assert Connection("https://samewise.example", None, tmp_path).token is None
