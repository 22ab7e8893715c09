import io
import json

import aiohttp
import openpyxl
import pytest

from tests.stack import settled
from tests.tables.samples import ANSWERS, BILLING, CRM, PARTNERS, SAME_COLUMNS, both, rows_of


def form(options=None, files=(("crm.csv", CRM), ("billing.csv", BILLING))):
    data = aiohttp.FormData()
    for name, text in files:
        data.add_field("file", text.encode("cp1252"), filename=name)
    if options is not None:
        data.add_field("options", json.dumps(options), content_type="application/json")
    return data


async def test_a_preview_shows_the_guess_and_takes_another(http):
    guess = await (await http.post("/v1/previews/files", data=form())).json()
    options = {"settings": {"same_columns": [["Town"]]}, "files": [{"source": "Küche"}, {"id_column": "c3"}]}
    changed = await (await http.post("/v1/previews/files", data=form(options))).json()

    assert (guess["count"], guess["same_columns"]) == (10, SAME_COLUMNS)
    assert guess["fields"][0] == {"name": "Name", "columns": {"crm": ["Name"], "billing": ["c4", "c2"]}}
    assert [(file["source"], file["items"][0]["id"]) for file in changed["files"]] == [
        ("Küche", "1"),
        ("billing", "02079460733"),
    ]
    assert {"name": "Town", "columns": {"Küche": ["Town"]}} in changed["fields"]


async def test_two_files_go_in_and_merged_records_and_links_come_out(http, client, project_id):
    async def export(what, **query):
        reply = await http.get(f"/v1/projects/{project_id}/export/{what}", params=query)
        assert reply.status == 200, await reply.text()
        return await reply.read() if query.get("format") else rows_of(await reply.text())

    created = await http.post(f"/v1/projects/{project_id}/files", data=form({"settings": {"budget": 4}}))
    assert created.status == 201
    await client.answer(project_id, [{"left": a, "right": b, "value": value} for a, b, value in ANSWERS])
    await settled(client, project_id, answers_folded=4)

    clusters = await export("clusters", cluster_size="true")
    assert [(row["source"], row["id"], row["cluster_size"]) for row in clusters[3:6]] == [
        ("crm", "4", "2"),
        ("crm", "5", "1"),
        ("billing", "1", "2"),
    ]
    assert {(row["left_id"], row["right_id"]) for row in await export("links")} == PARTNERS
    assert len(await export("links", unmatched="true")) == 6
    merged = await export("merged", rules=json.dumps({"Tel": "source:billing"}))
    assert [merged[3][name] for name in ("Name", "Tel", "merged_from")] == [
        "'=Dara Finch",
        "02079460944",
        "crm:4; billing:3",
    ]
    book = openpyxl.load_workbook(io.BytesIO(await export("clusters", format="xlsx")))
    assert book["duplicates"].max_row == 9
    refused = await http.get(f"/v1/projects/{project_id}/export/merged", params={"rules": '{"Tle": "all"}'})
    assert (refused.status, (await refused.json())["field"]) == (422, "rules")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"files": [("a.csv", "id,x\n1,a\n1,b\n"), ("b.csv", CRM)]}, "a.csv, row 3"),
        ({"options": {"settings": {"same_columns": [["Nmae", "c4"]]}}}, "unknown column 'Nmae'"),
        ({"options": {"settings": {"budgt": 1}}}, "did you mean 'budget'"),
        ({"options": {"files": [{}]}}, "one entry for each of the 2 files"),
        ({"options": {"files": [{"source": "a"}, {"source": "a"}]}}, "same source name"),
        ({"options": {}, "files": []}, "from 1 to 20 files"),
    ],
)
async def test_a_bad_form_names_its_fault_and_creates_nothing(http, project_id, given, message):
    reply = await http.post(f"/v1/projects/{project_id}/files", data=form(**given))

    assert (reply.status, (await http.get(f"/v1/projects/{project_id}")).status) == (422, 404)
    assert message in (await reply.json())["detail"]


@pytest.mark.parametrize("kind", ["text/csv", "multipart/form-data", "multipart/form-data; boundary=x"])
@pytest.mark.parametrize("body", [b"", b'--x\r\nContent-Disposition: form-data; name="file"\r\n\r\nid,'])
async def test_a_body_that_is_no_whole_form_is_the_callers_fault(http, kind, body):
    reply = await http.post("/v1/previews/files", data=body, headers={"Content-Type": kind})
    assert reply.status in (400, 422)


async def test_the_client_takes_a_mapping_of_tables(client, project_id):
    await client.create(project_id, both(), {"budget": 0})
    assert (await client.settings(project_id))["same_columns"] == SAME_COLUMNS
    assert (await client.items(project_id))[5]["id"] == "billing:1"


async def test_a_preview_of_one_file_suggests_its_source_column(http):
    text = "name,Source\nAda,crm\nBram,shop\nCleo,crm\nAda,shop\n"
    assert (await (await http.post("/v1/previews?name=a.csv", data=text)).json())["source_field"] == "Source"


async def test_an_added_file_with_other_names_lands_in_the_projects_fields(http, client, project_id):
    await client.create(project_id, rows_of(CRM), {"budget": 0})
    path = f"/v1/projects/{project_id}/items/file?name=billing.csv"
    first, again = [(await http.post(path, data=BILLING)).status for _ in range(2)]
    await client.download(project_id, "clusters", file := io.BytesIO())
    rows = rows_of(file.getvalue().decode())

    assert (first, again) == (200, 422)
    assert [[row[name] for name in ("source", "id", "Name")] for row in rows[2::3]] == [
        [project_id, "3", "Cleo Marsh"],
        ["billing", "1", "Cleo Marsh"],
        ["billing", "4", "Bram Otter"],
    ]
    assert (await client.settings(project_id))["fields"] == ["Name", "Tel", "Town", "Updated", "c5"]
