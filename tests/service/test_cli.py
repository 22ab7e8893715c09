import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from samewise.client import SyncClient
from service.cli import main
from service.cli.common import Connection
from tests.stack import leased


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


def test_the_service_starts_without_the_engine_and_with_the_collector_on():
    script = (
        "import gc, sys, service.cli; service.cli.main(['serve', '--help'], standalone_mode=False);"
        "print(gc.isenabled(), 'service.api.app' in sys.modules, {'numba', 'scipy'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)

    assert printed.splitlines()[-1] == "True True set()"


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


def test_each_setting_is_a_flag(samewise, items_file, project_id):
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
    settings = json.loads(samewise("project", "settings", project_id).output)

    assert (settings["tau"], settings["beta"], settings["strategy"]) == (None, "inf", "uniform")
    assert settings["oracles"]["expert"]["cost"] == 20


@pytest.mark.parametrize(
    ("args", "said"),
    [
        (["status", "unknown"], "unknown"),
        (["status", "--token", "wrong"], "SAMEWISE_TOKEN"),
        (["status", "--url", "localhost:80"], "not an address"),
        (["export", "unknown"], "unknown"),
    ],
)
def test_a_failure_is_one_line_that_names_the_cause(samewise, args, said):
    result = samewise(*args)

    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.count("\n") == 1
    assert said in result.stderr


def test_a_misspelt_command_names_the_nearest(samewise):
    assert "Did you mean 'status'?" in samewise("stauts").stderr


def test_the_data_folders_token_is_offered_to_this_machine_only(tmp_path):
    (tmp_path / "token").write_text("kept\n")

    assert Connection(None, None, tmp_path).token == "kept"
    assert Connection("http://localhost:9000", None, tmp_path).token == "kept"
    assert Connection("https://samewise.example", None, tmp_path).token is None


def test_rows_with_no_id_are_numbered_on_when_they_are_added(samewise, project_id, tmp_path):
    (rows := tmp_path / "rows.csv").write_text("name,city\nAnn,Oslo\nBob,Rome\n")
    samewise("create", project_id, rows, "--budget", 0)

    assert samewise("add", project_id, rows).output == f"Added 2 items; {project_id} now has 4.\n"
    assert [row[0] for row in samewise("export", project_id).stdout.splitlines()[1:]] == list("1234")


def test_a_project_is_paused_changed_and_deleted(samewise, items_file, project_id):
    samewise("create", project_id, items_file)
    changed = samewise("project", "settings", project_id, "--hidden-fields", "name, id", "--question", "42")

    assert {"hidden_fields": ["name", "id"], "question": "42"}.items() <= json.loads(changed.output).items()
    assert samewise("project", "pause", project_id).output == f"{project_id} is paused.\n"
    assert samewise("project", "resume", project_id).output == f"{project_id} is running.\n"
    assert samewise("project", "delete", project_id).exit_code == 1  # nobody confirmed
    assert samewise("project", "delete", project_id, "--yes").exit_code == 0
    assert samewise("status", project_id).exit_code == 1


def test_a_link_is_made_listed_and_revoked(samewise, server, items_file, project_id):
    samewise("create", project_id, items_file)
    url = samewise("link", "create", project_id, "ann", "--max-answers", 5).output
    link_id, *terms = samewise("link", "list", project_id).output.splitlines()[1].split()
    samewise("link", "revoke", project_id, link_id)

    assert url.startswith(f"{server.url}/annotate#{project_id}.")
    assert terms == ["ann", "False", "5", "-"]
    assert link_id not in samewise("link", "list", project_id).output


async def test_an_annotator_is_listed_discarded_and_restored(samewise, client, project_id):
    await client.create(project_id, ["a", "b", "c"])
    await client.answer(project_id, [{"left": "a", "right": "b", "value": 1, "annotator": "ann"}])
    samewise("annotator", "discard", project_id, "ann")
    row = samewise("annotator", "list", project_id).output.splitlines()[1].split()
    refused = await client.lease(project_id, "ann")
    samewise("annotator", "restore", project_id, "ann")

    assert (row[:2], row[-1]) == (["ann", "1"], "True")
    assert refused["queries"] == []
    assert await leased(client, project_id, "ann")


async def test_a_backup_restores_under_another_id_and_a_cut_one_does_not(
    samewise, client, project_id, tmp_path
):
    await client.create(project_id, ["a", "b", "c"])
    await client.answer(project_id, [{"left": "a", "right": "b", "value": 1}])
    samewise("backup", project_id, whole := tmp_path / "whole")
    (cut := tmp_path / "cut").write_bytes(whole.read_bytes()[:-100])
    copy = f"{project_id}-copy"

    assert samewise("restore", cut, "--as", copy).exit_code == samewise("restore", whole).exit_code == 1
    assert samewise("restore", whole, "--as", copy).output == f"Restored {copy} with 3 items and 1 answers.\n"
    assert samewise("export", copy, "answers").stdout == samewise("export", project_id, "answers").stdout


def test_a_folder_of_images_is_uploaded_and_a_second_run_finishes_the_first(
    samewise, server, project_id, tmp_path
):
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n first")
    (tmp_path / "b.png").write_bytes(b"not yet a picture")
    cut_short = samewise("create", project_id, tmp_path)
    (tmp_path / "b.png").write_bytes(b"\x89PNG\r\n\x1a\n second")
    finished = samewise("create", project_id, tmp_path)

    assert (cut_short.exit_code, finished.exit_code) == (1, 0), finished.output
    with SyncClient(server.url, server.token) as client:
        assert set(client.request("GET", f"/v1/projects/{project_id}/images")["images"]) == {"a.png", "b.png"}
        assert client.settings(project_id)["image_field"] == "image"
