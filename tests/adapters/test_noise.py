import numpy as np
import pytest

from samewise.simulation.noise import NOISE_KINDS, noisy_answers

SAME = np.arange(40_000) % 2 == 0
TRUTH = np.where(SAME, 1.0, -1.0)


@pytest.mark.parametrize("kind", NOISE_KINDS)
def test_without_noise_every_answer_is_the_truth(kind):
    assert (noisy_answers(SAME, 0, kind, np.random.default_rng(0)) == TRUTH).all()


@pytest.mark.parametrize("kind", NOISE_KINDS)
def test_half_of_the_noisy_answers_point_the_wrong_way(kind):
    wrong = np.sign(noisy_answers(SAME, 0.2, kind, np.random.default_rng(0))) != TRUTH
    assert wrong[SAME].mean() == pytest.approx(0.1, abs=0.01)
    assert wrong[~SAME].mean() == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize(("kind", "span"), [("paper", (0.1, 1)), ("mild", (0.15, 0.5)), ("flip", (1, 1))])
def test_the_size_of_a_noisy_answer_fills_the_span_of_its_kind(kind, span):
    sizes = np.abs(noisy_answers(SAME, 1, kind, np.random.default_rng(0)))
    assert (sizes.min(), sizes.max()) == pytest.approx(span, abs=0.001)
    assert sizes.mean() == pytest.approx(np.mean(span), abs=0.01)


@pytest.mark.parametrize(
    ("noise", "kind", "message"),
    [(1.5, "flip", "between 0 and 1"), (float("nan"), "flip", "between 0 and 1"), (0.1, "loud", "paper")],
)
def test_impossible_noise_is_refused(noise, kind, message):
    with pytest.raises(ValueError, match=message):
        noisy_answers(SAME, noise, kind, np.random.default_rng(0))
