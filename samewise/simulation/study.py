"""A comparison: every combination of strategies, noise, oracles and settings, on several seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, NamedTuple

from samewise.run.fields import check_project
from samewise.run.values import DEFAULT_ORACLE
from samewise.simulation.dataset import Dataset
from samewise.simulation.oracles import SimulatedOracle
from samewise.simulation.trial import Trial


class Arm(NamedTuple):
    """One combination: what sets it apart, and a trial for each seed."""

    choices: dict[str, Any]
    trials: list[Trial]

    @property
    def name(self) -> str:
        """Name the arm for a legend."""
        return " ".join(
            str(value) if name == "strategy" else f"{name}={value}" for name, value in self.choices.items()
        )


@dataclass(frozen=True)
class Study:
    """`sweeps` lists the values of "strategy", "noise", "noise_kind" and any settings."""

    dataset: Dataset
    sweeps: Mapping[str, Sequence[Any]]
    seeds: Sequence[int]
    oracles: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Fields of `SimulatedOracle` by name. Several oracles are tried each alone, and then together."""
    goal: float = 0.99
    most_answers: int | None = None

    def arms(self) -> list[Arm]:
        """List the combinations, raising an `InputError` now for any that could not run."""
        names = list(self.oracles) or [DEFAULT_ORACLE]
        teams = [[name] for name in names] + ([names] if len(names) > 1 else [])
        combinations = [
            dict(zip(self.sweeps, values, strict=True)) for values in product(*self.sweeps.values())
        ]
        return [self._arm(chosen, team) for chosen in combinations for team in teams]

    def _arm(self, chosen: dict[str, Any], team: list[str]) -> Arm:
        shown = {
            name: value for name, value in chosen.items() if name == "strategy" or len(self.sweeps[name]) > 1
        }
        settings = dict(chosen)
        usual = SimulatedOracle(settings.pop("noise"), settings.pop("noise_kind"))
        oracles = {name: replace(usual, **self.oracles.get(name, {})) for name in team}
        trial = Trial(
            self.dataset, settings.pop("strategy"), oracles, settings, 0, self.goal, self.most_answers
        )
        check_project(trial.project_settings(), self.dataset.items, self.dataset.vectors is not None)
        shown |= {"oracles": "+".join(team)} if self.oracles else {}
        return Arm(shown, [replace(trial, seed=seed) for seed in self.seeds])
