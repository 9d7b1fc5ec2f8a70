"""Draws the figures, and sets our ratios beside the paper's. Every number comes from `perdix-plot`, as in its figure."""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

import bench
from bench import Record
from plan import Experiment, Ratio

HEADER = """\
| Experiment | Program | Nodes | Peak, commands/s | Against | Ratio | 95% interval | Paper | Busiest node |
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
    interval: list[float] | None


@dataclass(frozen=True)
class Findings:
    experiment: Experiment
    record: Record
    series: list[SeriesFindings]
    gains: list[Gain | None]


def draw(plotter: Path, folder: Path, experiment: Experiment) -> Findings | None:
    """As of the last complete run. With none, no figure is left behind."""
    pictures = [folder / f"{experiment.name}.{suffix}" for suffix in ("png", "svg")]
    record = bench.read_record(folder, experiment)
    if record is None:
        for picture in pictures:
            picture.unlink(missing_ok=True)
        return None
    figure = json.dumps({
        "kind": experiment.kind.value,
        "title": experiment.title,
        "notes": experiment.notes,
        "reference_name": "The paper, roughly",
        "series": [{"name": series.name, "runs": [record["series"][series.name]]} for series in experiment.series],
        "ratios": [{"name": ratio.of, "of": experiment.position(ratio.of),
                    "against": experiment.position(ratio.against), "reference": ratio.paper}
                   for ratio in experiment.ratios],
    })
    outputs = [bench.call(plotter, str(picture.resolve()), given=figure) for picture in pictures]
    found = json.loads(outputs[0])
    return Findings(experiment, record, found["series"], found["ratios"])


def flag(series: SeriesFindings) -> str:
    return " †" if series["marks"] or series["caveats"] else ""


def row(findings: Findings, ratio: Ratio, gain: Gain | None) -> list[str]:
    ours, base = (findings.series[findings.experiment.position(name)] for name in (ratio.of, ratio.against))
    paper = f"{ratio.paper:g}×" if ratio.paper else ""
    return [ours["name"] + flag(ours), str(ours["nodes"]), ours["peak"] or "none",
            f"{base['name']}{flag(base)}: {base['peak'] or 'none'} on {base['nodes']}",
            f"**{gain['ratio']:.2f}×**" if gain else "none",
            "–".join(f"{bound:.2f}" for bound in gain["interval"] or []) if gain else "",
            f"{paper} on {ratio.paper_nodes}" if ratio.paper_nodes else paper, ours["busiest_node"]]


def remarks(findings: Findings) -> str:
    runs = findings.record["complete_runs"]
    sentences = [f"{runs} run{'s' if runs > 1 else ''}, with "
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
