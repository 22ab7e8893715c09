"""Names for clusters, and the exports that carry them."""

import csv
import io

import numpy as np
import pytest
from click.testing import CliRunner

from samewise import Settings
from samewise.client import SyncClient
from samewise.formats import read_items
from samewise.formats.folders import FolderLayout, new_folders
from samewise.store import Clustering
from service.cli import main
from tests.pages.helpers import png, until

WIDTHS = {"a.png": 1, "day 2/a.png": 2, "c.png": 3, "d.png": 4}
NAME = "=Rosé / wild"


def tree(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture
def samewise(server, project_id, tmp_path, monkeypatch):
    """Runs a command beside a project of four photos, the first two of which are a named cluster."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "photos/day 2").mkdir(parents=True)
    for name, width in WIDTHS.items():
        (tmp_path / "photos" / name).write_bytes(png(width))

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, arguments, env=server.env, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.stdout + result.stderr

    run("create", project_id, "photos", "--seed", "0")
    answers = [
        {"left": a, "right": b, "value": 1 if a[-5] == b[-5] else -1}
        for a in WIDTHS
        for b in WIDTHS
        if a != b
    ]
    with SyncClient(server.url, server.token) as admin:
        admin.answer(project_id, answers)
        until(lambda: admin.status(project_id)["answers_folded"] == len(answers))
    run("name", project_id, "a.png", NAME)
    return run


def test_names_are_in_the_exports_and_survive_a_backup(samewise, project_id):
    samewise("backup", project_id, "backup")
    samewise("restore", "backup", "--as", copy := f"{project_id}.2")
    header, *rows = csv.reader(io.StringIO(samewise("export", copy, "labels")))
    samewise("export", copy, "-o", "result.csv")

    assert header == ["file", "label"]
    assert [file for file, label in rows if label == f"'{NAME}"] == ["a.png", "day 2/a.png"]
    assert len({label for _, label in rows if label.startswith("cluster-")}) == 2
    assert "cluster_name,cluster_id" in samewise("export", copy, "representatives")
    assert read_items("result.csv").table.columns == ["id", "image"]
    samewise("name", copy, "day 2/a.png", "")
    assert "cluster_name" not in samewise("export", copy)


def test_folders_hold_copies_and_replace_nothing(samewise, project_id, tmp_path):
    before = tree(tmp_path / "photos")
    samewise("export", project_id, "folders", "-o", "served")
    for what in ("clusters", "labels"):
        samewise("export", project_id, what, "-o", "result.csv")
        samewise("folders", "result.csv", "photos", "-o", what)
    copies = tree(tmp_path / "served")

    assert copies == tree(tmp_path / "clusters") == tree(tmp_path / "labels")
    assert (copies["=Rosé _ wild/a.png"], copies["=Rosé _ wild/a (2).png"], len(copies)) == (
        png(1),
        png(2),
        4,
    )
    assert "not an empty folder" in samewise("export", project_id, "folders", "-o", "photos", status=1)
    assert "inside IMAGES" in samewise("folders", "result.csv", "photos", "-o", "photos/out", status=2)
    assert tree(tmp_path / "photos") == before


async def test_a_name_follows_its_items_through_merges_and_splits(store, project):
    def clustering(*labels):
        return Clustering(1, 0, np.array(labels), np.ones(len(labels)))

    await store.projects.create(project, [{"id": name} for name in "abcde"], Settings())
    for label, name in [(0, "typo"), (0, "roses"), (1, "tulips")]:
        await store.names.put(project, clustering(0, 0, 0, 1, 1), label, name)
    merged = await store.names.read(project, clustering(1, 1, 1, 1, 1))

    assert merged in ({"1": "roses"}, {"1": "tulips"})
    assert await store.names.read(project, clustering(0, 7, 7, 8, 8)) == {"7": "roses", "8": "tulips"}
    await store.names.put(project, clustering(1, 1, 1, 1, 1), 1, "flowers")
    assert await store.names.read(project, clustering(0, 0, 0, 1, 1)) == {"0": "flowers"}


def test_any_label_and_name_give_a_path_of_their_own_inside_the_folder(tmp_path):
    awkward = [
        "..",
        "../up",
        "/root",
        "C:\\x",
        "CON",
        "rose",
        "Rose",
        "rose.",
        "é",
        "e\u0301",
        "語" * 200,
        "a\0b",
    ]
    layout = FolderLayout()
    paths = [layout.path(label, f"{name}.jpg") for label in awkward for name in awkward]
    with new_folders(tmp_path / "out") as folders:
        for path in paths:
            folders.write(path, b"")

    assert (
        len({path.casefold() for path in paths}) == len(list(tmp_path.glob("out/*/*"))) == len(awkward) ** 2
    )
    assert len(folders.folders) == len(awkward)


def test_an_export_that_fails_leaves_no_part_behind(tmp_path):
    def export():
        with new_folders(tmp_path) as folders:
            folders.write("rose/a.jpg", b"")
            folders.write("rose/a.jpg", b"")

    with pytest.raises(FileExistsError):
        export()
    assert list(tmp_path.iterdir()) == []
