"""Splink's unsupervised clusters of splink_historical_50k or an enlarged copy, which `beside_splink` scores.

pip install "splink>=5" pandas pyarrow; python benchmarks/peers/splink_baseline.py ITEMS.csv FOLDER

Run it in a virtual environment of its own. It writes a file for each threshold into FOLDER, and in
uncharged.txt the seconds and CPU seconds of all but the first.
"""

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
    # A million records hold 227 million pairs with one date of birth, so a large table trains on a sample.
    most = 5e6 if len(items) > 60_000 else None
    for block in (("first_name", "surname"), ("dob",)):
        linker.training.estimate_parameters_using_expectation_maximisation(block_on(*block), max_pairs=most)
    return linker


def main(items: Path, folder: Path) -> None:
    linker = trained(pd.read_csv(items, dtype=str))
    scored = linker.inference.predict(threshold_match_probability=min(THRESHOLDS))

    def write(threshold: float) -> None:
        clusters = linker.clustering.cluster_pairwise_predictions_at_threshold(scored, threshold)
        clusters.as_duckdbpyrelation().write_csv(str(folder / f"splink_{threshold}.csv"))

    write(THRESHOLDS[0])
    began, used = time.monotonic(), time.process_time()
    for threshold in THRESHOLDS[1:]:
        write(threshold)
    (folder / "uncharged.txt").write_text(f"{time.monotonic() - began} {time.process_time() - used}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
