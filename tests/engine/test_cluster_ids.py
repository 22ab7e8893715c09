import numpy as np

from samewise.engine.core.cluster_ids import ClusterIds


def ids_after(*clusterings):
    ids = ClusterIds()
    for labels in clusterings:
        ids.update(np.array(labels))
    return ids.of_item.tolist()


def test_the_first_ids_follow_the_order_of_the_items():
    assert ids_after([2, 0, 2, 1]) == [0, 1, 0, 2]


def test_renumbering_is_no_change():
    ids = ClusterIds(np.array([7, 7, 3]))
    assert not ids.update(np.array([0, 0, 1]))
    assert ids.of_item.tolist() == [7, 7, 3]


def test_the_larger_part_of_a_split_keeps_the_id():
    assert ids_after([0, 0, 0], [0, 1, 1]) == [1, 0, 0]


def test_a_merge_keeps_the_id_of_the_larger_cluster_and_the_other_is_never_reused():
    assert ids_after([0, 1, 1], [0, 0, 0]) == [1, 1, 1]
    assert ids_after([0, 1, 1], [0, 0, 0], [0, 1, 1]) == [2, 1, 1]


def test_added_items_start_alone_and_disturb_no_id():
    assert ClusterIds(np.array([4, 4])).labels(4).tolist() == [0, 0, 1, 2]
    assert ids_after([0, 0, 1], [2, 2, 1, 0, 1]) == [0, 0, 1, 2, 1]
