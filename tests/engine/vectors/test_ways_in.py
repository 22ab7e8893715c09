"""Each way of giving vectors reaches the prior: bare ids are grouped before any answer."""

import csv
import io

import numpy as np
import pytest
from click.testing import CliRunner

from samewise import ActiveClustering
from service.cli import main
from tests.run.projects import groups_of, ids, planted
from tests.stack import leased

VECTORS = np.eye(3)[np.arange(24) % 3] + np.random.default_rng(0).normal(0, 0.01, (24, 3))
TABLE = "id,x0,x1,x2\n" + "".join(f"{item},{x},{y},{z}\n" for item, (x, y, z) in enumerate(VECTORS))


def grouped(clusters):
    return {frozenset(item for item in clusters if clusters[item] == own) for own in clusters.values()}


def test_an_array_or_named_fields_in_python():
    assert groups_of(ActiveClustering(ids(24), vectors=VECTORS)) == planted(24, 3)
    rows = list(csv.DictReader(io.StringIO(TABLE)))
    assert groups_of(ActiveClustering(rows, vector_fields=["x*"])) == planted(24, 3)


@pytest.mark.parametrize("flags", ["ids.csv --vectors v.npy", "table.csv --vector-columns x*"])
def test_a_file_or_columns_in_the_shell(flags, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ids.csv").write_text("\n".join(["id", *ids(24)]))
    (tmp_path / "table.csv").write_text(TABLE)
    np.save("v.npy", VECTORS)
    rows = csv.DictReader(io.StringIO(CliRunner().invoke(main, ["cluster", *flags.split()]).stdout))
    assert grouped({row["id"]: row["cluster_id"] for row in rows}) == planted(24, 3)


@pytest.mark.parametrize("way", ["rows", "npy", "columns"])
async def test_over_http(way, http, client, project_id):
    if way == "rows":
        items = [{"id": item} for item in ids(24)]
        await http.post("/v1/projects", json={"id": project_id, "items": items, "vectors": VECTORS.tolist()})
    elif way == "npy":
        await client.create(project_id, ids(24), vectors=VECTORS)
    else:
        await http.post(f"/v1/projects/{project_id}/file?name=t.csv&vector_columns=x*", data=TABLE)
    await leased(client, project_id)
    await client.download(project_id, "clusters", file := io.BytesIO(), format="csv")
    rows = csv.DictReader(io.StringIO(file.getvalue().decode("utf-8-sig")))
    assert grouped({row["id"]: row["cluster_id"] for row in rows}) == planted(24, 3)
