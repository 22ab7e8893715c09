from decimal import Decimal
from functools import partial

import pytest

from samewise import ActiveClustering, InputError
from tests.run.projects import ids, pairs_in, play

new_run = partial(ActiveClustering, strategy="maxexp", seed=0, oracles={"model": {"cost": 0.1}})


def costs_of(run):
    return {query.left + query.right: query.cost for query in run.ask(9)}


@pytest.mark.parametrize("cells", [[1, 2, 6], ["1", "2.0", "6"], ["x", "yy", "zzzzzz"]])
def test_a_pair_costs_the_price_times_its_items_mean_unless_the_table_lists_it(cells):
    items = [{"id": item, "size": cell} for item, cell in zip("abc", cells, strict=True)]
    run = new_run(items, cost_field="size", pair_costs=[("c", "b", 7)])
    assert costs_of(run) == {"ab": Decimal("0.15"), "ac": Decimal("0.35"), "bc": Decimal("0.7")}
    run.tell("c", "a", 1)
    assert run.spent == Decimal("0.35")


def test_a_function_prices_pairs_and_a_run_that_can_pay_for_none_ends():
    run = new_run(ids(12), pair_costs=lambda left, right: 10 + int(left) + int(right), budget=20)
    answers = play(run, 3, rounds=50)
    assert run.stop_reason == "budget"
    assert 17 < run.spent == sum(Decimal(10 + int(a.left) + int(a.right)) / 10 for a in answers) <= 20
    run.configure(budget=30)
    assert not run.done


def test_a_function_that_returns_no_cost_is_named():
    with pytest.raises(InputError, match="pair_costs: must be a number"):
        new_run(ids(3), pair_costs=lambda left, right: -1).ask(1)


def test_maxexp_takes_the_most_expected_cost_for_the_money():
    def first_choice(**costs):
        run = new_run(ids(6), epsilon=0, xi=1, start_pairs=[("0", "1", 0)], **costs)
        run.tell_many([("0", "1", 1), ("1", "2", 1), ("0", "2", -0.8)])
        run.tell_many([("3", "4", 0.7), ("4", "5", 0.7), ("3", "5", -0.2)])
        return pairs_in(run.ask(1))[0]

    dear = [(left, right, 9) for left, right in ("01", "12", "02")]
    assert first_choice() <= set("012")
    assert first_choice(pair_costs=dear) == set("35")
    assert first_choice(pair_costs=dear, divide_by_cost=False) <= set("012")


def test_the_papers_strategies_ask_the_cheapest_oracle_first_and_go_up_on_a_repeat():
    run = new_run(
        ["0", "1"], tau=2, oracles={"expert": {"cost": 20}, "model": {"cost": 1}, "crowd": {"cost": 3}}
    )
    asked = [answer.oracle for answer in play(run, 1)]
    assert asked == ["model", "crowd", "expert", "expert", "crowd", "model"]
    assert run.spent_by_oracle == {"expert": 40, "model": 2, "crowd": 6}
