"""`samewise import` against a real service."""

import csv
import io

import pytest
from click.testing import CliRunner

from samewise.client import SyncClient
from service.cli import main
from tests.stack import leased

ANSWERS = "left,right,answer,annotator\na,b,same,ann\na,b,same,\na,b,same,\nb,c,no,=bob\n"


@pytest.fixture
def admin(server):
    with SyncClient(server.url, server.token) as client:
        yield client


@pytest.fixture
def project(admin, project_id):
    admin.create(project_id, list("abcd"), {"strategy": "uniform"})
    return project_id


@pytest.fixture
def samewise(server):
    def run(*args, text=None):
        connection = ["--url", server.url, "--token", server.token]
        return CliRunner().invoke(main, [*args, *connection], input=text, catch_exceptions=False)

    return run


def stored(admin, project):
    download = io.BytesIO()
    admin.download(project, "answers", download)
    return list(csv.DictReader(io.StringIO(download.getvalue().decode())))


def test_importing_twice_counts_once_and_a_grown_file_adds_only_what_is_new(samewise, admin, project):
    assert samewise("import", project, "-", text=ANSWERS).output == "Imported 4 answers.\n"
    grown = ANSWERS.replace("\n", "\nb,a,1,\n", 1)
    assert samewise("import", project, "-", text=grown).output == "Imported 1 answer; 4 already there.\n"
    assert admin.status(project)["answers"] == 5


def test_a_named_batch_counts_alike_answers_anew(samewise, admin, project):
    for flags in ([], ["--batch", "march"], ["--batch", "march"]):
        samewise("import", project, "-", *flags, text=ANSWERS)
    assert admin.status(project)["answers"] == 8


def test_an_export_adds_nothing_to_its_own_project_and_everything_to_another(samewise, admin, project):
    admin.answer(
        project,
        [
            {"left": "a", "right": "b", "value": 0, "annotator": "=ann"},
            {"left": "a", "right": "c", "value": 1},
        ],
    )
    export = samewise("export", project, "answers").stdout
    assert samewise("import", project, "-", text=export).output == "Imported 0 answers; 2 already there.\n"
    admin.create(f"{project}-copy", list("abcd"), {"strategy": "uniform"})
    samewise("import", f"{project}-copy", "-", text=export)
    first, second = (
        [list(row.values())[:5] for row in stored(admin, each)] for each in (project, f"{project}-copy")
    )
    assert first == second


def test_refused_answers_are_listed_and_the_rest_are_kept(samewise, admin, project):
    result = samewise("import", project, "-", text=ANSWERS + "a,z,yes,ann\n")
    assert result.exit_code == 1
    assert 'row 6: unknown item "z"' in result.stderr
    assert admin.status(project)["answers"] == 4


def test_a_fault_in_the_file_stores_nothing(samewise, admin, project):
    assert (
        "row 6: the answer 'perhaps'"
        in samewise("import", project, "-", text=ANSWERS + "a,c,perhaps,\n").stderr
    )
    assert admin.status(project)["answers"] == 0


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "INPUT:query_id,INPUT:left_id,INPUT:right_id,OUTPUT:answer,ASSIGNMENT:worker_id",
            "{id},{left[id]},{right[id]},Same,{worker}",
        ),
        ("task,worker,label", "{id},{worker},1"),
    ],
    ids=["Toloka", "crowd-kit"],
)
async def test_several_workers_answer_one_query_and_its_lease_ends(
    samewise, client, admin, project, header, row
):
    (query,) = await leased(client, project, "w1")
    text = "\n".join([header, *(row.format(worker=worker, **query) for worker in ("w1", "w2", "w3"))])
    assert samewise("import", project, "-", text=text).output.startswith("Imported 3 answers from ")
    assert samewise("import", project, "-", text=text).output.endswith("; 3 already there.\n")
    pair = (query["left"]["id"], query["right"]["id"])
    assert [
        (each["annotator"], each["left"], each["right"], each["query_id"]) for each in stored(admin, project)
    ] == [
        ("w1", *pair, query["id"]),
        ("w2", *pair, ""),
        ("w3", *pair, ""),
    ]
