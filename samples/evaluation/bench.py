"""Measures an experiment with `perdix`, and keeps every point on disk as soon as it has it."""
import hashlib
import json
import os
import platform
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypedDict

import loads
from loads import Point, Run, Timing
from plan import Experiment, Failure, Kind, Series


class Record(TypedDict):
    """An experiment's raw results."""
    fingerprint: str
    machine: str
    cpu_share: float
    # For each series, by name.
    runs: dict[str, list[Run]]


def call(program: Path, *arguments: str, given: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([program, *arguments], input=given, capture_output=True, encoding="utf-8", check=False)


def output_of(done: subprocess.CompletedProcess[str]) -> str:
    if done.returncode != 0:
        raise failure_of(done)
    return done.stdout


def failure_of(done: subprocess.CompletedProcess[str]) -> Failure:
    command = f"{Path(done.args[0]).name} {done.args[1]}"
    return Failure(f"`{command}` ended with status {done.returncode}:\n{done.stderr.rstrip()}")


def count_nodes(perdix: Path, series: Series) -> int:
    return int(json.loads(output_of(call(perdix, "check", *series.arguments(), "--json")))["nodes"])


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores of {model[1] if model else platform.machine()}, Linux {platform.release()}"


def record_path(folder: Path, experiment: Experiment) -> Path:
    return folder / f"{experiment.name}.json"


def read_record(folder: Path, experiment: Experiment) -> Record | None:
    path = record_path(folder, experiment)
    if not path.exists():
        return None
    try:
        fields = json.loads(path.read_text())
        return Record(fingerprint=fields["fingerprint"], machine=fields["machine"], cpu_share=fields["cpu_share"],
                      runs=fields["runs"])
    except (ValueError, KeyError, TypeError) as error:
        raise Failure(f"{path} is damaged; delete it to measure {experiment.name} again") from error


def repeated_loads(experiment: Experiment, first_run: Run) -> list[int]:
    if experiment.kind == Kind.GAINS:
        return loads.loads_at_the_peak(first_run)
    return [point["clients"] for point in loads.by_load(first_run)]


def pending_load(experiment: Experiment, runs: list[Run], index: int) -> int | None:
    """The next load of one of a series' runs, or nothing if that run is complete."""
    if index == 0:
        return loads.next_load(runs[0], experiment.first_loads)
    done = {point["clients"] for point in runs[index]["points"]}
    return next((clients for clients in repeated_loads(experiment, runs[0]) if clients not in done), None)


def complete_runs(experiment: Experiment, record: Record) -> int:
    """How many runs every series has finished."""
    count = 0
    every = [record["runs"].get(series.name, []) for series in experiment.series]
    while all(count < len(runs) and pending_load(experiment, runs, count) is None for runs in every):
        count += 1
    return count


class Bench:
    def __init__(self, perdix: Path, folder: Path, experiment: Experiment, seconds: float) -> None:
        self.perdix = perdix
        self.path = record_path(folder, experiment)
        self.experiment = experiment
        self.timing = Timing(experiment.warmup, seconds * experiment.stretch)
        self.nodes = {series.name: count_nodes(perdix, series) for series in experiment.series}
        saved, fingerprint = read_record(folder, experiment), self.fingerprint()
        self.is_restarted = saved is not None and saved["fingerprint"] != fingerprint
        if saved is None or self.is_restarted:
            saved = Record(fingerprint=fingerprint, machine=describe_machine(), cpu_share=self.fitting_share(), runs={})
        self.record = saved

    def measure(self, series: Series, index: int) -> Iterator[Point]:
        """Completes one run of a series, and gives each new point."""
        runs = self.record["runs"].setdefault(series.name, [])
        if len(runs) == index:
            runs.append(Run(nodes=self.nodes[series.name], cpu_share=self.record["cpu_share"], points=[]))
        while (clients := pending_load(self.experiment, runs, index)) is not None:
            point = self.measure_point(series, clients, loads.expected_latency(runs[0], clients))
            if loads.is_rough(point):
                point = self.measure_point(series, clients, loads.latency_of(point))
            runs[index]["points"].append(point)
            self.save()
            yield point

    def measure_point(self, series: Series, clients: int, latency: float) -> Point:
        timing = self.timing.stretched(latency)
        done = call(self.perdix, "run", *series.arguments(), "--json", f"--clients={clients}",
                    f"--warmup={timing.warmup}", f"--seconds={timing.seconds}",
                    f"--cpu-share={self.record['cpu_share']}", *([] if self.experiment.log else ["--no-log"]))
        # A load at which nothing was answered is a failure to `perdix run`, but a point like any other on a curve.
        points: list[Point] = json.loads(done.stdout)["points"] if done.returncode in (0, 1) and done.stdout else []
        if not points:
            raise failure_of(done)
        return points[0]

    def fitting_share(self) -> float:
        """The least share that `perdix compare` picks for any of the rewritten programs."""
        rewritten = [series for series in self.experiment.series if series.recipe]
        if not rewritten:
            raise Failure("it has no series with a recipe")
        largest = max(rewritten, key=lambda series: self.nodes[series.name])
        done = call(self.perdix, "compare", *largest.arguments(), "--json", "--clients=1", "--warmup=0", "--seconds=0.1")
        if not done.stdout:
            raise failure_of(done)
        return float(json.loads(done.stdout)["original"]["cpu_share"])

    def fingerprint(self) -> str:
        """Of all that the points depend on, so that a figure never mixes two versions of anything."""
        programs = {series.name: output_of(call(self.perdix, "rewrite", *series.arguments()))
                    for series in self.experiment.series}
        settings: list[Any] = [programs, self.timing, self.experiment.log, self.experiment.first_loads,
                               self.experiment.kind, describe_machine()]
        return hashlib.sha256(repr(settings).encode() + self.perdix.read_bytes()).hexdigest()

    def save(self) -> None:
        draft = self.path.with_suffix(".draft")
        draft.write_text(json.dumps(self.record, indent=1))
        draft.replace(self.path)
