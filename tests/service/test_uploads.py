import csv
import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest

from samewise.client import ApiError
from samewise.store import Store

FILE = "ID;Name;x0;x1\n007;Zoë;1,5;0\n008;Zoe;1;2\n".encode("cp1252")


async def stored_vectors(server, project, count, dimensions):
    async with Store.connect(server.redis_url) as store:
        return (await store.items.vectors(project, 0, count, dimensions)).tolist()


async def test_a_preview_shows_how_a_file_is_read(http):
    preview = await (await http.post("/v1/previews?name=people.csv", data=FILE)).json()

    assert (preview["count"], preview["columns"]) == (2, ["ID", "Name", "x0", "x1"])
    assert preview["items"][0] == {"id": "007", "Name": "Zoë", "x0": "1,5", "x1": "0"}


async def test_a_project_is_created_from_a_file_and_grows_by_another(server, http, client, project_id):
    path, details = f"/v1/projects/{project_id}", {"name": "people.csv", "vector_columns": "x*"}
    created = await http.post(f"{path}/file", params={**details, "settings": '{"budget": 0}'}, data=FILE)
    added = await http.post(f"{path}/items/file", params=details, data=b"id,Name,x0,x1\n009,Bob,3,4\n")

    assert (created.status, (await created.json())["budget"], (await added.json())["items"]) == (201, 0, 3)
    assert (await client.items(project_id))[2] == {"id": "009", "Name": "Bob"}
    assert await stored_vectors(server, project_id, 3, 2) == [[1.5, 0], [1, 2], [3, 4]]


async def test_a_file_that_cannot_be_read_names_the_row_and_creates_nothing(http, project_id):
    reply = await http.post(f"/v1/projects/{project_id}/file?name=a.csv", data=b"id,name\n1,a\n1,b\n")

    assert reply.status == 422
    assert "a.csv, row 3" in (await reply.json())["detail"]
    assert (await http.get(f"/v1/projects/{project_id}")).status == 404


async def test_a_workbook_is_judged_by_its_unpacked_size(http):
    openpyxl.Workbook().save(file := io.BytesIO())
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/padding.xml", "")
        archive.getinfo("xl/padding.xml").file_size = 2**31 - 1
    reply = await http.post("/v1/previews?name=big.xlsx", data=file.getvalue())

    assert reply.status == 422
    assert "limit of 1024 MiB" in (await reply.json())["detail"]


async def test_vectors_come_as_json_rows_or_as_an_array(server, http, client, project_id):
    body = {"id": project_id, "items": [{"id": "a"}], "vectors": [[1, 0.5]], "settings": {"budget": 0}}
    await http.post("/v1/projects", json=body)
    await client.add_items(project_id, ["b"], np.array([[2, 3]]))

    assert await stored_vectors(server, project_id, 2, 2) == [[1, 0.5], [2, 3]]
    with pytest.raises(ApiError, match="has 2 rows, but there are 1 items"):
        await client.add_items(project_id, ["c"], np.zeros((2, 2)))


def rows_of(data, file_format):
    if file_format == "csv":
        return list(csv.DictReader(io.StringIO(data.decode())))
    if file_format == "jsonl":
        return list(map(json.loads, data.splitlines()))
    header, *rows = openpyxl.load_workbook(io.BytesIO(data)).active.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("file_format", ["csv", "jsonl", "xlsx"])
async def test_an_export_of_many_chunks_keeps_every_row_in_order(client, project_id, file_format):
    ids = [f"{n:05}" for n in range(1100)]
    await client.create(project_id, ids, {"budget": 0, "strategy": "uniform"})
    await client.download(project_id, "clusters", file := io.BytesIO(), format=file_format)
    await client.delete(project_id)

    assert [row["id"] for row in rows_of(file.getvalue(), file_format)] == ids
