"""What workers see of exported tasks, and that the ids come back."""

import csv
import html
from pathlib import Path

import pytest

from samewise.formats import read_answers
from samewise.formats.tasks import TASK_WRITERS, write_mturk

VALUES = ["+47 22 00 11", "@ines", "-ish", "'+1", 'Tea 🍵 <b> & "co"\n𠮷 &#127861; &amp;']
IDS = ["+47", "'+47", '="007"', "🍵", "&#127861;", "a&amp;b<", "&#65;"]


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t" if str(path).endswith(".tsv") else ","))


@pytest.mark.parametrize(("name", "column"), [("a.csv", "text_left"), ("a.tsv", "INPUT:text_left")])
def test_workers_see_a_value_as_it_is(tmp_path, name, column):
    path = tmp_path / name
    TASK_WRITERS[path.suffix](path, [{"left_id": "a", "text_left": value} for value in VALUES])
    assert [row[column] for row in rows_of(path)] == VALUES


def test_mturk_gets_html_that_shows_the_value_and_no_character_of_four_bytes(tmp_path):
    write_mturk(path := tmp_path / "a.csv", [{"text_left": value, "left_🍵": 3} for value in VALUES])
    assert max(path.read_text(encoding="utf-8")) <= "\uffff"
    cells = [row["text_left"] for row in rows_of(path)]
    assert [html.unescape(cell.replace("<br>", "\n")) for cell in cells] == VALUES
    assert cells[-1].startswith("Tea &#127861; &lt;b&gt; &amp; &quot;co&quot;<br>")


@pytest.mark.parametrize(
    ("write", "name", "prefix", "output"),
    [
        (TASK_WRITERS[".csv"], "a.csv", "", "answer"),
        (TASK_WRITERS[".tsv"], "a.tsv", "", "OUTPUT:answer"),
        (write_mturk, "a.csv", "Input.", "Answer.answer"),
    ],
)
def test_ids_come_back_exactly(tmp_path, write, name, prefix, output):
    write(tmp_path / name, [{"left_id": item, "right_id": "z"} for item in IDS])
    rows = rows_of(tmp_path / name)
    with (results := tmp_path / "results.csv").open("w", encoding="utf-8", newline="") as file:
        header = [*(prefix + column for column in rows[0]), output]
        csv.writer(file).writerows([header, *([*row.values(), "same"] for row in rows)])
    assert [answer.left for answer in read_answers(results)] == IDS


def test_the_command_writes_for_mturk_and_leases_nothing_for_a_wrong_name(run, server, project_id):
    run("create", project_id, "a.csv", "--strategy", "uniform", env=server.env, a="id,name\na,+🍵\nb,+🍵\n")
    export = ("crowd", "export", project_id, "--mturk", "--count", "1")
    assert "must end in .csv" in run(*export, "tasks.json", env=server.env).stderr
    assert "for a spreadsheet, export .xlsx" in run(*export, "tasks.csv", env=server.env).stderr
    assert rows_of("tasks.csv")[0]["text_left"] == "+&#127861;"
