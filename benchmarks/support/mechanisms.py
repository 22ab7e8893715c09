"""The edit that switches off each mechanism of `bayes` and its priors, and the suites that it can reach."""

from pathlib import Path
from typing import NamedTuple

IDS = ("paper", "shapes", "crowds")
PRIORS = ("tables", "with_vectors")
TABLES = ("tables",)


class Edit(NamedTuple):
    file: str
    old: str
    new: str
    suites: tuple[str, ...]

    def edited(self, engine: Path) -> str:
        source = (engine / self.file).read_text(encoding="utf-8")
        if source.count(self.old) != 1:
            raise ValueError(f"{self.file} does not hold {self.old!r} exactly once")
        return source.replace(self.old, self.new)

    def apply(self, engine: Path) -> None:
        (engine / self.file).write_text(self.edited(engine), encoding="utf-8")


POSTERIOR, NOISE, RECORDS = "bayes/posterior.py", "bayes/likelihood/noise.py", "priors/records/prior.py"
REGROUPING, PROPAGATION = "bayes/search/regrouping.py", "bayes/belief/propagation.py"
MECHANISMS = {
    "false splits": Edit("bayes/belief/false_splits.py", "> _CONFIRMED", "> np.inf", IDS),
    "size coincidence": Edit(PROPAGATION, "if sweep == 0 and self._blind:", "if False:", IDS),
    "weakest cuts": Edit(REGROUPING, "sides(unbridged, labels, tree.order), labels", "labels", IDS),
    "hard items": Edit(POSTERIOR, "credit_for(given, plain.cavity, len(self.labels))", "1.0", IDS),
    "held error rates": Edit(NOISE, "_FIRST_STRENGTH + hold", "_FIRST_STRENGTH", IDS + PRIORS),
    "lone bridges": Edit(REGROUPING, "lone_bridges(graph, labels, confirmed)", "False", IDS + PRIORS),
    "bounded prior": Edit("bayes/search/linkage.py", "_CHECK = 2.0", "_CHECK = 20.0", PRIORS),
    "bounded beliefs": Edit(PROPAGATION, "if not self._blind:", "if False:", PRIORS),
    "evened error rates": Edit(NOISE, "_MOST_EVENING * has_pair_prior", "0", PRIORS),
    "unrefuted answers": Edit(POSTERIOR, "outweighing(edges, linkage.authority)", "edges", PRIORS),
    "consensus": Edit("bayes/search/linkage.py", "odds * consensus", "odds", TABLES),
    "surprise": Edit(RECORDS, "_SURPRISE * largeness", "0 * largeness", TABLES),
    "softening": Edit(RECORDS, "_FIRST_SOFTENING * (1 - checked)", "0", TABLES),
    "lean": Edit(RECORDS, "_LEAN * checked", "0.0", TABLES),
    "suspect fields": Edit(RECORDS, "_SUSPECT_SOFTENING * trust", "0 * trust", TABLES),
    "anchors": Edit("priors/records/pair_model.py", "_ANCHORS_AN_ANSWER * count", "0 * count", TABLES),
    "wide prior": Edit("priors/records/pair_model.py", "Width(3, 3): -2.0, ", "", TABLES),
    "sample": Edit("bayes/accuracy/sample.py", "int(due + rng.random())", "0", IDS + PRIORS),
}
