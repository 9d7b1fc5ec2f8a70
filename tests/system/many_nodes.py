"""Measures voting on 200 nodes: on this machine, and through the Slurm and the Open MPI that the tests set up.

usage: PERDIX_BIN_DIR=build/bin python3 tests/system/many_nodes.py local|slurm|mpi
"""

import json
import sys

from mpi_test import MpiTest
from runs import PERDIX, VOTING
from sandbox import command, enter_sandbox
from slurm_test import SlurmTest

STEPS = (
    "decouple leader into collector using mutual: votes tally unanimous decided",
    "decouple leader into broadcaster using functional: ask",
    "partition broadcaster 40 on command.id",
    "partition participant 40 on ask.id",
    "partition collector 39 on vote.id",
)


def main() -> None:
    enter_sandbox(needs_root=True)
    words: list[object] = ["--cpu-share", 0.007, "--clients", "64,1024,16384", "--warmup", 3, "--seconds", 5]
    words += [f"--step={step}" for step in STEPS]
    if cluster := {"local": None, "slurm": SlurmTest, "mpi": MpiTest}[sys.argv[1]]:
        cluster.setUpClass()
        words += cluster.launch
    found = json.loads(command(PERDIX, "run", VOTING, *words, "--json"))
    print(found["nodes"], "nodes;", *found["caveats"])
    for point in found["points"]:
        busiest = max(point["cpu"], key=point["cpu"].get)
        figures = ("clients", "throughput", "p50_ms", "unanswered", "start_seconds", "host_cpu", "generator_cpu")
        print(*(f"{name} {point[name]:.5g}," for name in figures), f"{busiest} {point['cpu'][busiest]:.4f},", end=" ")
        print(f"largest {max(node['after'] for node in point['resident_bytes'].values()) / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
