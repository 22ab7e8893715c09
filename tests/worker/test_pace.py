from samewise import Settings
from samewise.store.fields import Fields
from samewise.store.rounds import Snapshot, Visitor
from worker.pace import Pace

SETTINGS = Settings.parse({"oracles": {"crowd": {}, "expert": {}}})


def snapshot(leases=0, present=(), **rooms):
    numbers = {"items": 500, "leases_granted": leases, "room": 10**12}
    numbers |= {f"room:{oracle}": rooms.get(oracle, 10**12) for oracle in SETTINGS.oracles}
    return Snapshot("p", "token", Fields(numbers), out=[], present=dict(present))


def test_rounds_are_rare_only_while_nobody_leases():
    def after(leases):
        pace.queue_size(snapshot(leases), SETTINGS)
        pace.note_round(0.3)
        return pace.fold_every(SETTINGS, 500), pace.settle_seconds

    pace = Pace()
    _, unused, used = after(0), after(0), after(1)
    assert used[0] == SETTINGS.batch_for(500) < unused[0]
    assert used[1] < unused[1]


def test_the_queue_grows_for_those_who_wait_unless_their_oracle_has_no_money():
    waiting = {Visitor("expert", "ann"): 300}
    usual = Pace().queue_size(snapshot(), SETTINGS)
    assert Pace().queue_size(snapshot(present=waiting), SETTINGS) == usual + 300
    assert Pace().queue_size(snapshot(present=waiting, expert=0), SETTINGS) == usual


def test_the_queue_stays_short_while_a_model_of_the_fields_has_had_few_answers():
    large = Snapshot("p", "token", Fields({"items": 50_000}), out=[], present={})
    assert [Pace().queue_size(large, SETTINGS, answers) for answers in (0, 500, 5000, None)] == [
        32,
        100,
        200,
        200,
    ]


def test_a_fast_oracle_waits_for_slow_rounds_of_bayes_rather_than_answer_stale_questions():
    def size(strategy):
        pace = Pace()
        pace.note_round(1.0)
        for leases in (0, 10**9):
            size = pace.queue_size(snapshot(leases), Settings(strategy=strategy))
        return size

    assert size("bayes") == 125
    assert size("maxexp") > 500


def test_a_large_projects_queue_lasts_while_another_worker_loads_it():
    def size(items):
        pace = Pace()
        for leases in (0, 10**9):
            fields = Fields({"items": items, "leases_granted": leases})
            size = pace.queue_size(Snapshot("p", "token", fields, out=[], present={}), SETTINGS, 0, 100)
        return size

    assert (size(500), size(50_000)) == (32, 600)
    idle = Snapshot("p", "token", Fields({"items": 50_000}), out=[], present={})
    assert Pace().queue_size(idle, SETTINGS, 0, 100) == 120


def test_slow_annotators_get_early_full_fits_and_fast_ones_do_not():
    slow, fast = Pace(), Pace()
    assert [slow.has_time_to_refit(answers, 0) for answers in (5, 24, 25, 26)] == [False, False, True, False]
    assert not any(fast.has_time_to_refit(answers, 1000) for answers in (0, 100, 200))
