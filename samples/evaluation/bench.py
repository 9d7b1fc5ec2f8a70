"""Has `perdix compare` measure an experiment. It keeps every point in a workspace, and goes on from there."""
import json
import os
import platform
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

from plan import Experiment, Failure, Series

PEAK_REPEATS_IN_RUN = 3


class Point(TypedDict):
    """Of what `perdix compare --json` gives for a load, the fields that are read here."""
    clients: int
    repeats: list[float]


class Measurement(TypedDict):
    cpu_share: float
    peak_clients: int
    points: list[Point]


class Record(TypedDict):
    """An experiment's raw results, as of its last complete run."""
    machine: str
    cpu_share: float
    complete_runs: int
    # For each series, by name.
    series: dict[str, Measurement]


def call(program: Path, *arguments: str, given: str = "") -> str:
    done = subprocess.run([program, *arguments], input=given, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        raise Failure(f"`{program.name} {arguments[0]}` ended with status {done.returncode}:\n{done.stderr.rstrip()}")
    return done.stdout


def count_nodes(perdix: Path, series: Series) -> int:
    return int(json.loads(call(perdix, "check", *series.arguments(), "--json"))["nodes"])


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores of {model[1] if model else platform.machine()}, Linux {platform.release()}"


def record_path(folder: Path, experiment: Experiment) -> Path:
    return folder / f"{experiment.name}.json"


def read_record(folder: Path, experiment: Experiment) -> Record | None:
    """Nothing if there is none, or it is of other series, or an earlier release wrote it."""
    path = record_path(folder, experiment)
    if not path.exists():
        return None
    try:
        fields = json.loads(path.read_text())
        if "fingerprint" in fields or set(fields["series"]) != {series.name for series in experiment.series}:
            return None
        return Record(machine=fields["machine"], cpu_share=fields["cpu_share"], complete_runs=fields["complete_runs"],
                      series=fields["series"])
    except (ValueError, KeyError, TypeError) as error:
        raise Failure(f"{path} is damaged; delete it, and the same command writes it again") from error


def peak_repeats_of(measurement: Measurement) -> int:
    return next(len(point["repeats"]) for point in measurement["points"]
                if point["clients"] == measurement["peak_clients"])


class Bench:
    def __init__(self, perdix: Path, folder: Path, experiment: Experiment, seconds: float) -> None:
        self.perdix = perdix
        self.folder = folder.resolve()
        self.experiment = experiment
        self.seconds = seconds * experiment.stretch
        self.programs = self.folder / "programs" / experiment.name
        self.programs.mkdir(parents=True, exist_ok=True)
        for series in experiment.series:
            program = call(perdix, "rewrite", *series.arguments())
            (self.programs / self.file_of(series)).write_text(program, encoding="utf-8")
        # The largest chooses the CPU share for all.
        self.groups = sorted(experiment.groups(), key=lambda group: -sum(count_nodes(perdix, one) for one in group))

    def file_of(self, series: Series) -> str:
        words = re.sub(r"\W+", "_", series.name)
        return f"{self.experiment.position(series.name) + 1}_{words}.ded"

    def measure(self, runs: int, say: Callable[[str], None]) -> None:
        """Adds what is missing for so many runs."""
        found: dict[str, Measurement] = {}
        share: float | None = None
        for group in self.groups:
            measured = self.compare(group, runs, share, say)
            share = measured[0]["cpu_share"]
            found |= {series.name: one for series, one in zip(group, measured, strict=True)}
        record = Record(machine=describe_machine(), cpu_share=share or 1, series=found,
                        complete_runs=min(map(peak_repeats_of, found.values())) // PEAK_REPEATS_IN_RUN)
        path = record_path(self.folder, self.experiment)
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(record, indent=1))
        draft.replace(path)

    def compare(self, group: list[Series], runs: int, share: float | None,
                say: Callable[[str], None]) -> list[Measurement]:
        first, *others = map(self.file_of, group)
        arguments = [first, *(f"--with={other}" for other in others), "--json", "--resume",
                     f"--workspace={self.folder / self.experiment.name}.perdix", f"--seconds={self.seconds}",
                     f"--warmup={self.experiment.warmup}", f"--peak-repeats={runs * PEAK_REPEATS_IN_RUN}",
                     *([f"--cpu-share={share}"] if share else []), *([] if self.experiment.log else ["--no-log"])]
        with tempfile.TemporaryFile() as output:
            with subprocess.Popen([self.perdix, "compare", *arguments], cwd=self.programs, stdout=output,
                                  stderr=subprocess.PIPE, encoding="utf-8") as process:
                for line in process.stderr or []:
                    say(line.rstrip())
            if process.returncode != 0:
                raise Failure(f"`perdix compare` ended with status {process.returncode}")
            output.seek(0)
            found = json.load(output)
        return [found["original"], found["rewritten"], *found["further"]]
