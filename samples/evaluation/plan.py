"""The experiments, as experiments.toml describes them."""
import enum
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SAMPLES = Path(__file__).resolve().parent.parent


class Failure(Exception):
    """Something that the user can mend, in words for them."""


class Kind(enum.Enum):
    CURVES = "curves"
    GAINS = "gains"


@dataclass(frozen=True)
class Series:
    name: str
    program: str
    recipe: str | None = None
    partitions: int | None = None

    def arguments(self) -> list[str]:
        """What names this program on the command line."""
        lines = (SAMPLES / self.recipe).read_text().splitlines() if self.recipe else []
        steps = [step for line in lines if (step := line.partition("#")[0].strip())]
        if self.partitions == 1:
            steps = [step for step in steps if step.split()[0] != "partition"]
        elif self.partitions:
            steps = [re.sub(r"^(partition\s+\S+\s+)\d+", rf"\g<1>{self.partitions}", step) for step in steps]
        return [str(SAMPLES / self.program), *(f"--step={step}" for step in steps)]


@dataclass(frozen=True)
class Ratio:
    of: str
    against: str
    paper: float | None = None
    paper_nodes: int | None = None


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    series: list[Series]
    ratios: list[Ratio]
    kind: Kind
    notes: list[str]
    log: bool = True
    warmup: float = 0.3
    stretch: float = 1

    def position(self, name: str) -> int:
        return [series.name for series in self.series].index(name)

    def groups(self) -> list[list[Series]]:
        """The series that ratios connect are measured side by side. One that is in no ratio joins the first group."""
        groups: list[set[str]] = []
        for ratio in self.ratios:
            ends = {ratio.of, ratio.against}
            groups = [group for group in groups if not group & ends] + [ends.union(*(g for g in groups if g & ends))]
        groups = [group for group in groups if len(group) > 1] or [set()]
        groups[0] |= {series.name for series in self.series}.difference(*groups)
        return [[series for series in self.series if series.name in group] for group in groups]


def read_experiment(entry: dict[str, Any]) -> Experiment:
    fields: dict[str, Any] = {
        "notes": [],
        **entry,
        "kind": Kind(entry.get("kind", "curves")),
        "series": [Series(**series) for series in entry["series"]],
        "ratios": [Ratio(**ratio) for ratio in entry["ratios"]],
    }
    # Plans that were written for a release may have it. Virtual time now finds the loads.
    fields.pop("first_loads", None)
    experiment = Experiment(**fields)
    names = [series.name for series in experiment.series]
    for name in names + [name for ratio in experiment.ratios for name in (ratio.of, ratio.against)]:
        if names.count(name) != 1:
            raise ValueError(f"{experiment.name} must have exactly one series called {name!r}")
    if len(names) < 2:
        raise ValueError(f"{experiment.name} must have two series at least")
    return experiment


def read_plan(path: Path) -> list[Experiment]:
    try:
        return [read_experiment(entry) for entry in tomllib.loads(path.read_text())["experiment"]]
    except KeyError as error:
        raise Failure(f"{path}: {error} is missing") from error
    except (TypeError, ValueError) as error:
        raise Failure(f"{path}: {error}") from error
