from tests.order import COMPUTING, FIRST, TESTS, WAITING, in_order


def test_the_order_of_the_tests_names_what_exists_and_holds_each_file_once():
    files = set(TESTS.rglob("test_*.py"))
    assert [name for name in FIRST + WAITING + COMPUTING if not (TESTS / name).exists()] == []
    assert sorted(in_order(files)) == sorted(files)
