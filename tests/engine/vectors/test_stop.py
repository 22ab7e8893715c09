"""Drawn projects on which a run can be sure too soon."""

import pytest

from benchmarks.accuracy.vectors import drawn_project, play, until_stop


def test_items_that_lie_in_the_wrong_place_find_their_clusters_before_the_stop():
    shape, data, wrong = drawn_project(37)
    assert shape == "400 items, 20 clusters, 8-d, gap 12, odd 0.1, wrong 0.0"
    end = until_stop(data, wrong, 37)[-1]
    assert (end.stop_reason, end.ari) == ("target", pytest.approx(1, abs=0.02))


def test_a_metric_does_not_rule_out_the_matches_that_it_has_not_seen():
    shape, data, wrong = drawn_project(22)
    assert shape == "400 items, 133 clusters, 64-d, gap 6, odd 0.1, wrong 0.0"
    assert not any(step.stop_reason and step.ari < 0.9 for step in play(data, wrong, 22, 2500))
