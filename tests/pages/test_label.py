import asyncio
import csv
import re
import signal
import subprocess
from contextlib import contextmanager

import pytest
from click.testing import CliRunner

from samewise.client import Client
from samewise.formats import read_items
from service.cli import label
from service.cli.labelling.loading import Job, load, project_name
from service.cli.labelling.sitting import annotation_url
from service.cli.several_files import single
from tests.pages.helpers import png
from tests.stack import SAMEWISE, clean_env, leased, settled

TABLE = "id,name\n1,Ada Quill\n2,Ada Quil\n3,Bram Otter\n4,Cleo Marsh\n"


@contextmanager
def labelling(folder, *flags, **env):
    """Run `samewise label`, and yield the process, its first line, and the addresses of its two pages."""
    command = [*SAMEWISE, "label", "people.csv", "--data-dir", "data", "--port", "0", *flags]
    with subprocess.Popen(
        command, cwd=folder, env=clean_env(**env), stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            first_line, *addresses = (process.stdout.readline() for _ in range(3))
            yield process, first_line, *(line.split()[-1] for line in addresses)
        finally:
            process.terminate()


async def answer_one(page, dashboard):
    url, token = page.split("/annotate#")
    async with Client(url, token) as holder, Client(url, dashboard.partition("token=")[2]) as owner:
        [query] = await leased(holder, "people", None)
        await holder.answer("people", [{"query_id": query["id"], "value": 1}])
        await settled(owner, "people", answers_folded=1)


def test_it_opens_the_page_writes_the_result_when_stopped_and_resumes(tmp_path):
    (tmp_path / "people.csv").write_text(TABLE)
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" >> opened\n')
    browser.chmod(0o700)
    with labelling(tmp_path, BROWSER=str(browser)) as (process, first_line, page, dashboard):
        asyncio.run(answer_one(page, dashboard))
        process.send_signal(signal.SIGINT)
        assert re.search(r"from 1 answer\.\n.* among 4 rows\.\nThe result is probably", process.stdout.read())
        assert (first_line, process.wait()) == ("Created people with 4 items.\n", 0)
    result = list(csv.DictReader((tmp_path / "people-clusters.csv").read_text("utf-8-sig").splitlines()))
    assert [list(row) for row in result] == [["id", "name", "cluster_id", "confidence"]] * 4

    flags = ("--no-browser", "--result", "merged")
    with labelling(tmp_path, *flags, BROWSER=str(browser)) as (process, first_line, again, _):
        assert first_line == "Resuming people: 4 items, 1 answer so far.\n"
        assert again.partition("#")[2] == page.partition("#")[2]
        assert "people-merged.csv" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert "merged_from" in (tmp_path / "people-merged.csv").read_text("utf-8-sig")
    assert (tmp_path / "opened").read_text() == page + "\n"


async def test_new_rows_join_the_project_and_changed_ones_start_another(client, project_id, tmp_path):
    async def loaded(text):
        (tmp_path / "people.csv").write_text(text)
        project = await load(
            client, Job(project_id, single(read_items(tmp_path / "people.csv"), None, {}), {})
        )
        return project, len(await client.items(project))

    assert await loaded(TABLE) == (project_id, 4)
    assert await loaded(TABLE + "5,Dara Finch\n") == (project_id, 5)
    for _ in range(2):
        assert await loaded(TABLE.replace("Ada", "Ida")) == (f"{project_id}-2", 4)


async def test_a_kept_link_that_lacks_the_last_word_is_replaced(client, project_id, tmp_path):
    await client.create(project_id, ["a", "b"])
    (tmp_path / f"link-{project_id}").write_text((await client.create_link(project_id, "me"))["token"])
    first, second = [await annotation_url(client, project_id, "me", tmp_path) for _ in range(2)]

    assert first == second
    assert [link["last_word"] for link in await client.links(project_id)] == [False, True]


async def test_other_images_under_the_same_names_start_another_project(client, project_id, tmp_path):
    async def loaded(*widths):
        for number, width in enumerate(widths):
            (tmp_path / f"{number}.png").write_bytes(png(width))
        return await load(client, Job(project_id, single(read_items(tmp_path), None, {}), {}))

    assert [await loaded(1, 2), await loaded(1, 2, 3), await loaded(1, 5)] == [project_id] * 2 + [
        f"{project_id}-2"
    ]
    assert {"image_field": "image", "grid": 8}.items() <= (await client.settings(project_id)).items()
    assert len((await client.request("GET", f"/v1/projects/{project_id}/images"))["images"]) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["."], r"images: empty\.jpg is not a PNG.*; page\.png is not a PNG"),
        (["one.csv"], "holds 1 item, so there is nothing to compare"),
        (["people.csv", "--output", "people.csv"], "would replace people.csv itself"),
        (["people.csv", "--output", "nowhere/result.csv"], "cannot be written in .*nowhere"),
        (["people.csv", "--project", "my people"], "try my-people"),
    ],
)
def test_what_cannot_work_is_said_before_anything_is_made(tmp_path, monkeypatch, arguments, message):
    files = {"a.png": png(1), "empty.jpg": b"", "page.png": b"<html>"}
    for name, content in (files | {"one.csv": b"id,name\n1,Ada\n", "people.csv": TABLE.encode()}).items():
        (tmp_path / name).write_bytes(content)
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(label.command, [*arguments, "--data-dir", "data", "--no-browser"])

    assert re.search(message, result.stderr or str(result.exception))
    assert not (tmp_path / "data").exists()


def test_help_shows_a_dozen_options_in_plain_words_and_the_rest_on_request():
    short, whole = (CliRunner().invoke(label.command, [flag]).output for flag in ("--help", "--help-all"))
    flags = {flag for option in label.command.params for flag in option.opts if flag.startswith("--")}

    assert 10 <= len(re.findall(r"^  -", short, re.MULTILINE)) <= 12
    assert short.isascii()
    assert not re.search("oracle|bayes|ARI", short)
    assert flags <= set(re.findall(r"--[\w-]+", whole))


@pytest.mark.parametrize(("stem", "name"), [("Kunden März (2)", "Kunden-Marz-2"), ("顧客", "items")])
def test_a_files_name_becomes_a_valid_project_id(stem, name):
    assert project_name(stem) == name
