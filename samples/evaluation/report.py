"""Draws the figures, and sets our ratios beside the paper's. Every number comes from `perdix-plot`, as in its figure."""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

import bench
from bench import Record
from loads import Run
from plan import Experiment, Ratio

HEADER = """\
| Experiment | Program | Nodes | Peak, commands/s | Against | Ratio | Range | Paper | Busiest node |
|---|---|--:|--:|---|--:|--:|--:|---|"""


class SeriesFindings(TypedDict):
    name: str
    nodes: int
    peak: str | None
    busiest_node: str
    marks: list[str]
    caveats: list[str]


class Gain(TypedDict):
    ratio: float
    least: float
    most: float


@dataclass(frozen=True)
class Findings:
    experiment: Experiment
    record: Record
    runs: int
    series: list[SeriesFindings]
    gains: list[Gain | None]


def comparable(experiment: Experiment, runs: list[Run]) -> list[Run]:
    """Leaves out loads that only the first run has: the median of one run is luckier than that of three."""
    kept = bench.repeated_loads(experiment, runs[0])
    return [Run(nodes=run["nodes"], cpu_share=run["cpu_share"],
                points=[point for point in run["points"] if point["clients"] in kept]) for run in runs]


def draw(plotter: Path, folder: Path, experiment: Experiment) -> Findings | None:
    """From the runs that all series have finished. With none, no figure is left behind."""
    pictures = [folder / f"{experiment.name}.{suffix}" for suffix in ("png", "svg")]
    record = bench.read_record(folder, experiment)
    if record is None or (runs := bench.complete_runs(experiment, record)) == 0:
        for picture in pictures:
            picture.unlink(missing_ok=True)
        return None
    figure = json.dumps({
        "kind": experiment.kind.value,
        "title": experiment.title,
        "notes": experiment.notes,
        "reference_name": "The paper, roughly",
        "series": [{"name": series.name, "runs": comparable(experiment, record["runs"][series.name][:runs])}
                   for series in experiment.series],
        "ratios": [{"name": ratio.of, "of": experiment.position(ratio.of),
                    "against": experiment.position(ratio.against), "reference": ratio.paper}
                   for ratio in experiment.ratios],
    })
    outputs = [bench.output_of(bench.call(plotter, str(picture.resolve()), given=figure)) for picture in pictures]
    found = json.loads(outputs[0])
    return Findings(experiment, record, runs, found["series"], found["ratios"])


def flag(series: SeriesFindings) -> str:
    return " †" if series["marks"] or series["caveats"] else ""


def row(findings: Findings, ratio: Ratio, gain: Gain | None) -> list[str]:
    ours, base = (findings.series[findings.experiment.position(name)] for name in (ratio.of, ratio.against))
    paper = f"{ratio.paper:g}×" if ratio.paper else ""
    return [ours["name"] + flag(ours), str(ours["nodes"]), ours["peak"] or "none",
            f"{base['name']}{flag(base)}: {base['peak'] or 'none'} on {base['nodes']}",
            f"**{gain['ratio']:.2f}×**" if gain else "none",
            f"{gain['least']:.2f}–{gain['most']:.2f}" if gain and findings.runs > 1 else "",
            f"{paper} on {ratio.paper_nodes}" if ratio.paper_nodes else paper, ours["busiest_node"]]


def remarks(findings: Findings) -> str:
    sentences = [f"{findings.runs} run{'s' if findings.runs > 1 else ''}, with "
                 f"{100 * findings.record['cpu_share']:g}% of one core for each node.", *findings.experiment.notes]
    lines = [f"- **{findings.experiment.title}.** {' '.join(sentences)}"]
    for series in findings.series:
        lines += [f"  - † {caveat}" for caveat in series["caveats"]]
        if series["marks"]:
            lines.append(f"  - † Marks of “{series['name']}”, in any run: {'; '.join(series['marks'])}.")
    return "\n".join(lines)


def table(all_findings: list[Findings]) -> str:
    lines = [HEADER]
    for findings in all_findings:
        for index, (ratio, gain) in enumerate(zip(findings.experiment.ratios, findings.gains, strict=True)):
            cells = [findings.experiment.title if index == 0 else "", *row(findings, ratio, gain)]
            lines.append(f"| {' | '.join(cells)} |")
    machines = "; ".join(sorted({findings.record["machine"] for findings in all_findings}))
    return "\n".join([*lines, "", f"Measured on {machines}.", "", *map(remarks, all_findings), ""])
