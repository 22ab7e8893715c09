"""Embedding and names, with several files and edited ones. A stand-in model notes what it is shown."""

import asyncio
import io
import zlib
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from samewise import embedding
from samewise.client import SyncClient
from samewise.embedding.results import Embedded
from samewise.formats import read_items
from samewise.store.backup_format import ItemsLine
from service.cli import label, main
from service.cli.embedding import computing
from service.cli.labelling.hosting import Host
from tests.pages.helpers import png, until
from tests.tables.samples import BILLING, CRM, rows_of

FILES = ("crm.csv", "billing.csv")
QUICK = ("--strategy", "uniform", "--budget", "0")
LIST = "name,city\nAda,Leeds\nBram,Bath\nCleo,York\nDara,Hull\n"


def vector_of(content):
    seed = zlib.crc32(content.encode() if isinstance(content, str) else content)
    return np.random.default_rng(seed).normal(size=4).astype("f4")


class StandIn:
    name = "stand-in"

    def __init__(self):
        self.shown = []

    def of_texts(self, contents):
        self.shown += contents
        yield [Embedded(row, vector_of(content)) for row, content in enumerate(contents)]

    def of_images(self, paths):
        return self.of_texts([path.read_bytes() for path in paths])

    def close(self):
        pass


@pytest.fixture
def model(monkeypatch):
    stand_in = StandIn()
    monkeypatch.setattr(embedding, "is_installed", lambda: True)
    monkeypatch.setattr(computing, "_load", lambda _: stand_in)
    return stand_in


@pytest.fixture
def samewise(server, model, tmp_path, monkeypatch):
    """Runs a command. `label` uses the tests' service, and ends where it would wait for answers."""

    async def running_service(_):
        return Host(server.url, server.token)

    def run(*arguments, status=0):
        env = server.env | {"SAMEWISE_EMBED": "1"}
        result = CliRunner().invoke(main, arguments, env=env, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.stdout + result.stderr

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("service.cli.labelling.hosting._running_service", running_service)
    monkeypatch.setattr(label, "keep_result", lambda *_: asyncio.sleep(0))
    for name, text in {"crm.csv": CRM, "billing.csv": BILLING, "list.csv": LIST}.items():
        Path(name).write_text(text)
    for width, folder in enumerate("abc", 1):
        Path(folder).mkdir()
        Path(folder, "1.png").write_bytes(png(width))
    return run


@pytest.fixture
def labelled(samewise, project_id):
    flags = ("--project", project_id, "--data-dir", ".", "--no-browser", *QUICK)
    return lambda *arguments, **expected: samewise("label", *flags, *arguments, **expected)


@pytest.fixture
def admin(server):
    with SyncClient(server.url, server.token) as client:
        yield client


def made(admin, project):
    return admin.request("GET", f"/v1/projects/{project}/embedding")["made"]


def holds_vectors_of(admin, project, contents):
    admin.backup(project, backup := io.BytesIO())
    lines = [line for line in backup.getvalue().splitlines() if line.startswith(b'{"items"')]
    stored = b"".join(ItemsLine.model_validate_json(line).vectors for line in lines)
    return stored == b"".join(vector_of(content).tobytes() for content in contents)


def test_a_row_is_embedded_without_its_source_and_the_parts_of_its_joined_columns(samewise, model):
    samewise("cluster", *FILES, "--embed", *QUICK)
    assert (model.shown[0], model.shown[6]) == ("Ada Quill, Leeds", "Ada Quill, Leeds")


def test_an_added_table_is_embedded_under_the_projects_fields(samewise, admin, project_id):
    Path("shop.csv").write_text("place,who\nBath,Bram Otter\nYork,Cleo Marsh\nLeeds,Ada Quill\n")
    samewise("create", project_id, *FILES, "--embed-columns", "c4,c2", *QUICK)
    samewise("add", project_id, "shop.csv")
    names = [item["Name"] for item in admin.items(project_id)]

    assert (made(admin, project_id)["columns"], len(names)) == (["Name"], 13)
    assert holds_vectors_of(admin, project_id, names)


def test_folders_that_hold_one_name_each_keep_their_image_and_its_vector(samewise, admin, project_id):
    Path("d").mkdir()
    Path("d/1.png").write_bytes(png(4))
    samewise("create", project_id, "a", "b", "--embed", *QUICK)
    for folder in "cd":
        samewise("add", project_id, folder)
    samewise("export", project_id, "folders", "-o", "served")
    samewise("export", project_id, "-o", "result.csv")
    samewise("folders", "result.csv", *"abcd", "-o", "copied")
    images = list(map(png, range(1, 5)))

    assert admin.items(project_id)[3] == {"id": "d:1.png", "source": "d", "image": "d:1.png"}
    assert holds_vectors_of(admin, project_id, images)
    for folder in ("served", "copied"):
        assert sorted(path.read_bytes() for path in Path(folder).glob("*/*")) == sorted(images)


def test_label_embeds_several_files_under_the_columns_that_it_remembers(labelled, admin, project_id):
    flags = ("--embed-columns", "Name")
    labelled(*FILES, "--same-columns", "Name=c2")
    Path("billing.csv").write_text(BILLING + "6;Ely;Zane;01632960000;Gus;1,00\n")

    assert "(1 new)" in labelled(*FILES, *flags)
    names = [item["Name"] for item in admin.items(project_id)]
    assert (names[-1], holds_vectors_of(admin, project_id, names)) == ("Zane", True)


@pytest.mark.parametrize(
    ("header", "flags", "expected"),
    [
        ("name,city", [], {"model": "own/model", "columns": ["city"]}),
        ("name,town", [], {"model": "own/model", "columns": ["name", "town"]}),
        ("name,city", ["--embedder", "new/model"], {"model": "new/model", "columns": ["name", "city"]}),
        ("name,city", ["--no-embed"], None),
    ],
)
def test_an_edited_file_keeps_its_model_unless_told_otherwise(
    labelled, admin, project_id, header, flags, expected
):
    labelled("list.csv", "--embedder", "own/model", "--embed-columns", "city")
    Path("list.csv").write_text(LIST.replace("Ada,Leeds\n", "").replace("name,city", header))

    assert "Going on from" in labelled("list.csv", *flags)
    second = f"{project_id}-2"
    assert made(admin, second) == expected
    if expected:
        texts = [", ".join(item[name] for name in expected["columns"]) for item in admin.items(second)]
        assert holds_vectors_of(admin, second, texts)


def test_an_edited_file_goes_on_without_a_model_that_cannot_be_run(labelled, admin, project_id, monkeypatch):
    labelled("list.csv", "--embed")
    Path("list.csv").write_text(LIST.replace("Ada", "Ida"))
    monkeypatch.setattr(embedding, "is_installed", lambda: False)

    assert "Going on without them" in labelled("list.csv")
    assert made(admin, f"{project_id}-2") is None


def test_names_go_on_after_an_edit_and_an_export_with_names_and_sizes_reads_back(
    samewise, labelled, admin, project_id
):
    labelled("list.csv", "--start-field", "name")
    until(lambda: admin.status(project_id)["round"])
    for item, name in {"1": "gone", "3": "kept"}.items():
        samewise("name", project_id, item, name)
    Path("list.csv").write_text(LIST.replace("Ada,Leeds\n", ""))
    labelled("list.csv")
    second = f"{project_id}-2"
    until(lambda: admin.status(second)["round"])
    samewise("export", second, "--cluster-size", "-o", "out.csv")

    assert "city,cluster_name,cluster_id,confidence,cluster_size\n" in Path("out.csv").read_text()
    assert read_items("out.csv").table.columns == ["id", "name", "city"]
    for what in ("clusters", "merged"):
        named = {row["name"]: row["cluster_name"] for row in rows_of(samewise("export", second, what))}
        assert named == {"Bram": "", "Cleo": "kept", "Dara": ""}


def test_label_refuses_links_of_one_table_before_any_question(labelled):
    assert "joins two tables" in labelled("list.csv", "--result", "links", status=2)


def test_a_saved_model_rules_out_embedding_and_goes_on_only_while_it_fits(
    samewise, labelled, admin, project_id
):
    samewise("cluster", *FILES, "--save-model", "model.json", "-o", "both.csv")
    bayes = ("--strategy", "bayes")
    assert "not both" in labelled("both.csv", "--model", "model.json", "--embed", *bayes, status=2)
    labelled("both.csv", "--model", "model.json", *bayes)
    assert "Town" in admin.settings(project_id)["model"]["fields"]
    assert made(admin, project_id) is None
    Path("both.csv").write_text(Path("both.csv").read_text().replace("Town", "City"))

    assert "Going on from" in labelled("both.csv", *bayes)
    assert admin.settings(f"{project_id}-2")["model"] is None
