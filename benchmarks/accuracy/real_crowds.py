"""Replay of real crowds: the ARI after so many answers an item, and where the default target stops.

    python -m benchmarks.accuracy.real_crowds --data FOLDER [--seeds 5] [--strategy bayes]

FOLDER holds landmarks/ and allsports200/, each with truth.csv and answers.csv.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.support.playing import Play, recorded

MARKS = (10, 20, 30, 50, 80)


def replay(play: Play, marks: list[int]) -> list[float]:
    """Return the ARI at each mark, asking on past the stop; then the stop's answers an item and ARI."""
    count, scores, stop = len(play.truth), [], None
    for mark in marks:
        while play.answers < mark * count and play.round(min(play.batch, mark * count - play.answers)):
            if stop is None and play.run.done:
                stop = (play.answers / count, play.ari())
        scores.append(play.ari())
    return [*scores, *(stop or (np.inf, np.nan))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--sets", nargs="+", default=["landmarks", "allsports200"])
    parser.add_argument("--marks", nargs="+", type=int, default=MARKS)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--strategy", default="bayes")
    parser.add_argument("--batch-size", type=int)
    options = parser.parse_args()
    settings = {"strategy": options.strategy, "batch_size": options.batch_size}
    print(f"{'':20}", *(f"{title:>7}" for title in (*options.marks, "stop", "its ARI")))
    for name in options.sets:
        truth, source = recorded(options.data / name)
        runs = [replay(Play(truth, source, seed, **settings), options.marks) for seed in range(options.seeds)]
        for title, summary in (("median", np.median), ("lowest", np.min)):
            print(f"{name:13} {title}", *(f"{value:7.3f}" for value in summary(runs, axis=0)), flush=True)


if __name__ == "__main__":
    main()
