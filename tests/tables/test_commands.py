from pathlib import Path

import pytest
from click.testing import CliRunner

from samewise.client import SyncClient
from samewise.formats import write_rows
from service.cli import main
from service.hosting.data_folder import TOKEN_FILE, URL_FILE
from tests.pages.helpers import png
from tests.tables.samples import ANSWERS, BILLING, CRM, PARTNERS, both, rows_of

FILES = ("crm.csv", "billing.xlsx")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    billing = both()["billing"]
    Path("crm.csv").write_text(CRM, "utf-16")
    write_rows(Path("billing.xlsx"), list(billing[0]), (list(row.values()) for row in billing))
    write_rows(Path("answers.csv"), ["left", "right", "answer"], ANSWERS)
    return lambda *args, env=None: CliRunner().invoke(main, args, env=env, catch_exceptions=False)


def test_cluster_shows_the_guess_and_writes_each_result(run):
    clusters, links, merged = (
        run("cluster", *FILES, "--answers", "answers.csv", *flags)
        for flags in (
            ["--cluster-size"],
            ["--result", "links"],
            ["--result", "merged", "--rule", "Tel=source:billing"],
        )
    )
    assert "  Name      c4 + c2\n" in clusters.stderr
    assert "--same-columns Name=c4+c2,Tel=c3,Town=c1" in clusters.stderr
    assert clusters.stdout.startswith(
        "id,source,Name,Tel,Town,Updated,c5,c4,c2,cluster_id,confidence,cluster_size\n1,crm,"
    )
    assert {(row["left_id"], row["right_id"]) for row in rows_of(links.stdout)} == PARTNERS
    assert [rows_of(merged.stdout)[3][name] for name in ("Name", "Tel")] == ["'=Dara Finch", "02079460944"]


def test_an_export_of_two_files_reads_as_one_table_whose_source_is_suggested(run):
    run("cluster", *FILES, "-o", "out.csv")
    again = run("cluster", "out.csv", "--answers", "answers.csv")
    assert len(rows_of(again.stdout)) == 10
    assert "pass --source-field source" in again.stderr
    assert "--source-field" not in run("cluster", "out.csv", "--source-field", "source").stderr


def test_a_readers_flag_can_be_for_one_file(run):
    Path("bare.csv").write_text(BILLING.partition("\n")[2])
    assert "start the flag's value with bare:" in run("cluster", "crm.csv", "bare.csv").stderr
    flags = ("--header-row", "bare:0", "--id-column", "bare:column_1", "--same-columns", "Updated=column_6")
    last = rows_of(run("cluster", "crm.csv", "bare.csv", *flags).stdout)[-1]
    assert [last[name] for name in ("id", "Name", "Updated")] == ["5", "Fern Yarrow", "18,75"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*FILES, "--answers", "plain.csv"], "it has 'billing:1': with several files, an id is SOURCE:ID"),
        ([*FILES, "--header-row", "crm:x"], "--header-row"),
        ([*FILES, "--unmatched"], "--unmatched goes with links"),
        (["crm.csv", "--same-columns", "a=b"], "several files"),
        (["crm.csv", "--result", "links"], "links join two tables"),
    ],
)
def test_a_fault_is_named_and_writes_nothing(run, arguments, message):
    Path("plain.csv").write_text("left,right,answer\n1,2,same\n")
    result = run("cluster", *arguments)
    assert (bool(result.exit_code), result.stdout) == (True, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["crm.csv", "--result", "merged", "-o", "crm.csv"],
        [*FILES, "-o", "./billing.xlsx"],
        [*FILES, "--answers", "answers.csv", "-o", "answers.csv"],
        ["crm.csv", "--save-model", "crm.csv"],
        ["crm.csv", "--save-model", "out.csv", "-o", "out.csv"],
    ],
)
def test_a_result_never_replaces_a_file_whose_rows_it_lacks(run, arguments):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert run("cluster", *arguments).exit_code == 2
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_labels_usual_result_does_not_replace_its_input(run, server, project_id):
    Path(name := f"{project_id}-clusters.csv").write_text(CRM)
    Path("data").mkdir()
    for entry, text in ((URL_FILE, server.url), (TOKEN_FILE, server.token)):
        Path("data", entry).write_text(text)
    refused = run("label", name, "--project", project_id, "--budget", "0", "--data-dir", "data")
    assert f"would replace {name} itself" in refused.stderr


def test_two_folders_may_hold_images_of_one_name(run, server, project_id):
    for width, folder in enumerate("ab", 1):
        Path(folder).mkdir()
        Path(folder, "1.png").write_bytes(png(width))
    run("create", project_id, "a", "b", "--budget", "0", env=server.env)
    with SyncClient(server.url, server.token) as client:
        assert [item["image"] for item in client.items(project_id)] == ["a:1.png", "b:1.png"]
        assert len(client.request("GET", f"/v1/projects/{project_id}/images")["images"]) == 2


def test_create_add_and_export_work_with_sources(run, server, project_id):
    Path("shop.csv").write_text("place,who\nBath,Bram Otter\nYork,Cleo Marsh\nLeeds,Ada Quill\n")
    assert "c4 + c2" in run("create", project_id, *FILES, "--budget", "0", env=server.env).stderr
    assert "Name      who" in run("add", project_id, "shop.csv", env=server.env).stderr
    last = rows_of(run("export", project_id, "--cluster-size", env=server.env).stdout)[-1]
    alone = rows_of(run("export", project_id, "links", "--unmatched", env=server.env).stdout)
    merged = rows_of(run("export", project_id, "merged", "--rule", "all", env=server.env).stdout)

    assert [last[name] for name in ("source", "id", "Name", "Town")] == ["shop", "3", "Ada Quill", "Leeds"]
    assert "Fern Yarrow" in [row["left_Name"] for row in alone]
    assert sum(int(row["cluster_size"]) for row in merged) == 13
