"""Splink's unsupervised result on splink_historical_50k. Run it in a virtual environment of its own.

pip install "splink>=5" pandas pyarrow; python benchmarks/peers/splink_baseline.py FOLDER
"""

import resource
import sys
import time
from pathlib import Path
from typing import Any

import pandas as pd
import splink.comparison_library as comparisons
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

BLOCKS = [
    ("substr(first_name, 1, 3)", "substr(surname, 1, 4)"),
    ("surname", "dob"),
    ("first_name", "dob"),
    ("postcode_fake", "first_name"),
    ("postcode_fake", "surname"),
    ("dob", "birth_place"),
    ("substr(postcode_fake, 1, 3)", "dob"),
    ("substr(postcode_fake, 1, 3)", "first_name"),
    ("substr(postcode_fake, 1, 3)", "surname"),
    ("substr(first_name, 1, 2)", "substr(surname, 1, 2)", "substr(dob, 1, 4)"),
]
CERTAIN_BLOCKS = [("first_name", "surname", "dob"), ("surname", "dob", "postcode_fake")]
THRESHOLDS = (0.5, 0.8, 0.9, 0.95, 0.99)


def trained(items: pd.DataFrame) -> Any:
    """Comparisons and blocking rules are chosen for this table, as Splink expects of its user."""
    settings = SettingsCreator(
        link_type="dedupe_only",
        unique_id_column_name="id",
        blocking_rules_to_generate_predictions=[block_on(*block) for block in BLOCKS],
        comparisons=[
            comparisons.ForenameSurnameComparison(
                "first_name", "surname", forename_surname_concat_col_name="first_and_surname"
            ),
            comparisons.DateOfBirthComparison("dob", input_is_string=True),
            comparisons.PostcodeComparison("postcode_fake"),
            comparisons.ExactMatch("birth_place").configure(term_frequency_adjustments=True),
            comparisons.ExactMatch("occupation").configure(term_frequency_adjustments=True),
        ],
    )
    linker = Linker(DuckDBAPI().register(items), settings)
    certain = [block_on(*block) for block in CERTAIN_BLOCKS]
    linker.training.estimate_probability_two_random_records_match(certain, recall=0.6)
    linker.training.estimate_u_using_random_sampling(max_pairs=5e6, seed=0)
    for block in (("first_name", "surname"), ("dob",)):
        linker.training.estimate_parameters_using_expectation_maximisation(block_on(*block))
    return linker


def pairs_within(table: pd.DataFrame, columns: list[str]) -> int:
    sizes = table.groupby(columns).size()
    return int((sizes * (sizes - 1) // 2).sum())


def main(data: Path) -> None:
    folder = data / "splink_historical_50k"
    items, truth = (pd.read_csv(folder / name, dtype=str) for name in ("items.csv", "truth.csv"))
    start = time.process_time()
    linker = trained(items)
    scored = linker.inference.predict()
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"trained and scored in {time.process_time() - start:.0f} CPU seconds, {memory:.0f} MiB")
    for threshold in THRESHOLDS:
        clusters = linker.clustering.cluster_pairwise_predictions_at_threshold(scored, threshold)
        both = clusters.as_pandas_dataframe().merge(truth, on="id")
        found, true = pairs_within(both, ["cluster_id"]), pairs_within(both, ["cluster"])
        right = pairs_within(both, ["cluster_id", "cluster"])
        print(f"threshold {threshold}: F1 {2 * right / (found + true):.3f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
