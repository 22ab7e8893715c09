import csv

import pytest
from click.testing import CliRunner

from service.cli import main


@pytest.fixture
def simulate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda flags: CliRunner().invoke(
        main, f"simulate --jobs 1 --seeds 1 {flags}", catch_exceptions=False
    )


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_job_is_priced_from_its_size_alone(simulate, tmp_path):
    assert "on 30 items in 3 clusters" in simulate("--items 30 --clusters 3 --noise 0.1 -o table.csv").output
    (row,) = rows(tmp_path / "table.csv")
    assert 27 <= int(row["answers"]) < 1000
    assert float(row["ari"]) > 0.85


def test_a_sweep_runs_every_combination_and_draws_its_curves(simulate, tmp_path):
    sweep = "--strategy maxmin,qecc --noise 0,0.4 --set tau=2,none --published --batch-size 40 --answers 120"
    result = simulate(f"--items 20 --clusters 2 {sweep} -o table.csv --curves curves.csv --plot plot.svg")
    assert result.output.splitlines()[-1].split()[:4] == ["qecc", "0.4", "none", "-"]
    table = rows(tmp_path / "table.csv")
    assert [tuple(row.values())[:3] for row in table] == [
        (strategy, noise, tau)
        for strategy in ("maxmin", "qecc")
        for noise in ("0", "0.4")
        for tau in ("2", "")
    ]
    assert float(table[4]["ari"]) == 1 > float(table[6]["ari"])
    assert [row["answers"] for row in rows(tmp_path / "curves.csv")[:4]] == ["0", "40", "80", "120"]
    assert "maxmin noise=0.4 tau=None" in (tmp_path / "plot.svg").read_text()


def test_priced_oracles_are_tried_alone_and_together(simulate, tmp_path):
    oracles = "--oracle model:cost=0.5,confuses=1 --oracle expert:cost=20"
    simulate(f"--items 12 --clusters 3 --noise 0 --strategy frequency --answers 132 {oracles} -o table.csv")
    table = {
        row["oracles"]: (float(row["cost"]), float(row["ari"]) == 1) for row in rows(tmp_path / "table.csv")
    }
    assert (table["model"], table["expert"]) == ((66, False), (2640, True))
    assert table["model+expert"][0] == 66 * 20.5


def test_a_labelled_file_starts_from_its_vectors_and_shows_its_clusters(simulate, tmp_path):
    (tmp_path / "pets.csv").write_text("id,label,x\n1,cat,0\n2,cat,0.1\n3,dog,0.2\n4,dog,9\n")
    start = "--vector-columns x --set start=kmeans --set start_groups=2"
    output = simulate(f"pets.csv --strategy maxexp {start} --set budget=0 --make-up").output
    assert output.splitlines()[-2:] == ["3     cat: 2, dog: 1", "1     dog: 1"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--strategy maxxep", "did you mean 'maxexp'"),
        ("--set tua=3", "did you mean 'tau'"),
        ("--set tau=1,0", "settings.tau"),
        ("--set seed=1", "use --seed"),
        ("--noise 0.2,2", "--noise"),
        ("--noise nan", "--noise"),
        ("--oracle model:price=1", "'price' is none of cost"),
        ("--items 3 --clusters 4", "clusters: must be from 1"),
        ("--plot nowhere/plot.png", "does not exist"),
        ("--plot plot.txt", "must end in .png"),
    ],
)
def test_a_bad_flag_is_named_before_anything_runs(simulate, flags, message):
    result = simulate(flags)
    assert result.exit_code != 0
    assert message in result.output
