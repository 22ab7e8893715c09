import runpy
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

from samewise import ActiveClustering, InputError
from tests.run.projects import groups_of, ids, pairs_in, planted, play

EXAMPLE = Path(__file__).parents[2] / "examples" / "plugin"


def test_the_example_passes_its_plug_ins_as_objects(capsys):
    run = runpy.run_path(str(EXAMPLE / "samewise_example_plugin.py"), run_name="__main__")["run"]
    assert {"".join(sorted(word[0] for word in group)) for group in groups_of(run)} == {"aaa", "bbb", "ccc"}
    assert "'ant'" in capsys.readouterr().out


def test_installed_plug_ins_are_found_by_name_from_plain_json_settings(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="unknown clusterer 'components'"):
        ActiveClustering([], strategy="maxexp", clusterer="components")
    groups = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]["entry-points"]
    installed = tmp_path / "example-1.0.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text("Name: example\nVersion: 1.0\n")
    sections = [
        f"[{group}]\n{name} = {target}\n" for group in groups for name, target in groups[group].items()
    ]
    (installed / "entry_points.txt").write_text("".join(sections))
    monkeypatch.setattr(sys, "path", [str(tmp_path), str(EXAMPLE), *sys.path])

    settings = ActiveClustering([], strategy="doubtful", clusterer="components", budget=300, seed=0).settings
    run = ActiveClustering(ids(30), **settings.to_json())
    assert len(groups_of(run)) == 30
    play(run, 3, batch=10)
    assert groups_of(run) == planted(30, 3)


def test_a_careless_strategy_still_gives_a_full_batch_of_distinct_open_pairs():
    run = ActiveClustering(ids(6), strategy=lambda view, count: [(1, 0), (0, 1), (2, 3)], seed=0)
    first, second = pairs_in(run.ask(4)), pairs_in(run.ask(4))
    assert first[:2] == [set("01"), set("23")]
    assert len(set(first + second)) == 8


def test_a_strategy_sees_counts_costs_and_what_is_open_but_cannot_change_the_clusters():
    seen = {}

    def spy(view, count):
        pairs = [(0, 1), (0, 2)]
        seen.update(counts=view.answer_counts(pairs), open=view.is_open(pairs), costs=view.costs(pairs))
        view.labels[:] = 0
        return []

    run = ActiveClustering(ids(3), strategy=spy, tau=1, pair_costs=[("0", "2", 4)], seed=0)
    run.tell("0", "1", -1)
    run.ask(1)
    assert {name: list(values) for name, values in seen.items()} == {
        "counts": [1, 0],
        "open": [False, True],
        "costs": [1, 4],
    }
    assert run.clusters()["0"] != run.clusters()["1"]


@pytest.mark.parametrize(
    ("plug_ins", "message"),
    [
        ({"strategy": lambda view, count: [(1, 1)]}, "two different positions"),
        ({"strategy": lambda view, count: [(0, 3)]}, "from 0 to 2"),
        ({"strategy": lambda view, count: [("0", "1")]}, "rows of two integers"),
        ({"strategy": "uniform", "clusterer": lambda view: np.zeros(2, int)}, "must return 3 integers"),
    ],
)
def test_a_faulty_plug_in_is_told_what_is_wrong(plug_ins, message):
    with pytest.raises(ValueError, match=message):
        ActiveClustering(ids(3), **plug_ins).ask(1)
