"""Each guide's commands and code run, and end in what it promises. All answers are simulated."""

import csv
import json
import re
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from click.testing import CliRunner

from service.cli import main
from tests.manual.reader import blocks, follow, samewise

needs_curl = pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def groups(path, column="cluster_id"):
    found = {}
    for row in rows(path):
        found.setdefault(row[column], set()).add(row["id"])
    return {frozenset(ids) for ids in found.values()}


def true_groups(name):
    return groups(f"examples/truth/{name}.csv", "cluster")


def test_deduplicating_ends_in_one_record_a_person(shell):
    follow("guides/deduplicate-a-table.md")
    exec(*blocks("guides/deduplicate-a-table.md", "python"), names := {})

    assert len(rows("guess.csv")) == 20
    assert len(true_groups("customers")) == 12
    merged = {frozenset(row["merged_from"].split("; ")) for row in rows("customers-merged.csv")}
    assert (
        merged == {frozenset(person["merged_from"]) for person in names["people"]} == true_groups("customers")
    )


def test_linking_pairs_the_columns_and_finds_the_six_in_both(shell):
    printed = follow("guides/link-two-tables.md")

    assert re.search(r"Full name +first \+ last", printed)
    links = {
        frozenset({f"crm:{row['left_id']}", f"billing:{row['right_id']}"})
        for row in rows("crm-billing-links.csv")
    }
    assert links == {group for group in true_groups("crm-billing") if len(group) == 2}
    assert len(links) == 6
    assert 10 <= len(rows("everybody.csv")) < 16


def test_sorting_ends_in_a_folder_a_kind_with_a_name_that_was_given_after_the_last_answer(shell):
    follow("guides/sort-photos.md", lambda project: samewise("name", project, "01.png", "houses"))

    folders = {
        each.name: frozenset(file.name for file in each.iterdir()) for each in Path("sorted").iterdir()
    }
    assert set(folders.values()) == true_groups("pictures")
    assert "01.png" in folders["houses"]


def test_a_crowd_finishes_within_its_budget(shell):
    printed = follow("guides/run-a-crowd.md")

    assert printed.count("/annotate#customers.") == 2
    assert shell.status("customers")["state"] == "done"
    assert 1 < len({row["annotator"] for row in rows("answers.csv")}) <= 5
    assert len(rows("answers.csv")) <= 400
    assert len(groups("clustered.csv")) < len(rows("clustered.csv")) == 20


class RightModel(BaseHTTPRequestHandler):
    """Stands in for a chat model, and knows the truth about the example's customers."""

    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        prompt = request["messages"][0]["content"]
        shown = {row["id"] for row in rows("examples/customers.csv") if f'"{row["name"]}"' in prompt}
        word = "yes" if any(shown <= group for group in true_groups("customers")) else "no"
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps({"choices": [{"message": {"content": word}}]}).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def model(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), RightModel) as endpoint:
        threading.Thread(target=endpoint.serve_forever, args=[0.05], daemon=True).start()
        monkeypatch.setenv("ENDPOINT", f"http://127.0.0.1:{endpoint.server_port}/v1")
        monkeypatch.setenv("MODEL", "stand-in")
        yield
        endpoint.shutdown()


def test_a_model_answers_alone_and_beside_an_expert(shell, model):
    follow("guides/let-a-model-answer.md")

    assert groups("by-model.csv") == true_groups("customers")
    spent = shell.status("checked")["spent_by_oracle"]
    assert spent["model"] > 0
    assert 0 < spent["expert"] <= 100
    assert len(groups("checked.csv")) < len(rows("checked.csv")) == 20


@needs_curl
def test_deploying_ends_in_two_tokens_and_a_backup_that_restores(shell):
    follow("guides/deploy.md")

    assert sorted(token["role"] for token in shell.tokens("customers")) == ["oracle", "owner"]
    assert shell.items("customers-copy") == shell.items("customers")


@needs_curl
def test_the_tutorial_ends_in_the_clusters_that_it_promises(shell):
    command = ["bash", "-e", "-o", "pipefail", "-c", "\n".join(blocks("guides/tutorial.md", "sh"))]
    ran = subprocess.run(command, capture_output=True, text=True)

    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert sorted(map(sorted, groups("clusters.csv"))) == [["1", "2", "6"], ["3", "4"], ["5"]]
    assert "/annotate#firms." in ran.stdout


@pytest.mark.parametrize("taken", ["examples", "examples/customers.csv"])
def test_copying_the_examples_replaces_nothing(shell, taken):
    Path("examples/customers.csv").write_text("mine")
    result = CliRunner().invoke(main, ["examples", taken])

    assert (result.exit_code, Path("examples/customers.csv").read_text()) == (1, "mine")
    assert "already there" in result.output
