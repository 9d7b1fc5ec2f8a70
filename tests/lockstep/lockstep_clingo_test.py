"""A second opinion on rounds. Perdix and clingo must agree on verdicts, on the fewest faults, and on every fact."""

import contextlib
import os
import subprocess
import unittest
from pathlib import Path
from typing import Any

from in_clingo import Bounds, Opinion, text_of
from random_rounds import NODES, random_program
from rounds_case import PROGRAMS, RoundsCase, perdix

FIVE = ["a", "b", "c", "d", "e"]
NODES_BY_FOLDER = {
    "broadcast": FIVE,
    "commit": ["a", "b", "c", "d", "m"],
    "replication": ["a", "b", "c", "client", "z"],
    "synod": FIVE,
}

# The files, the bounds, and the fewest faults that break a goal.
PROTOCOLS = [
    ("broadcast/once", Bounds(6, 3, 0), 1),
    ("broadcast/once", Bounds(6, 0, 2), None),
    ("broadcast/retry", Bounds(9, 7, 0), None),
    ("broadcast/retry", Bounds(6, 3, 1), 2),
    ("broadcast/relay_once", Bounds(6, 0, 2), None),
    ("broadcast/relay_once", Bounds(6, 3, 0), 4),
    ("broadcast/flood", Bounds(9, 7, 2), None),
    ("broadcast/flood", Bounds(7, 7, 1), 17),
    ("broadcast/acknowledged", Bounds(9, 7, 2), None),
    ("commit/two_phase commit/agreement", Bounds(9, 7, 2), None),
    ("commit/two_phase commit/termination", Bounds(9, 7, 0), None),
    ("commit/two_phase commit/termination", Bounds(7, 0, 1), 1),
    ("commit/helping commit/agreement", Bounds(9, 7, 2), None),
    ("commit/helping commit/termination", Bounds(9, 7, 2), 1),
    ("commit/three_phase commit/termination", Bounds(9, 7, 2), None),
    ("commit/three_phase commit/agreement", Bounds(9, 0, 2), None),
    ("commit/three_phase commit/agreement", Bounds(9, 7, 2), 1),
    ("replication/in_step", Bounds(9, 7, 0), None),
    ("replication/in_step", Bounds(9, 7, 1), 2),
    ("replication/all", Bounds(9, 7, 2), None),
    ("replication/all", Bounds(9, 0, 3), 3),
    ("synod/careful", Bounds(9, 7, 2), None),
    ("synod/stubborn", Bounds(9, 7, 2), 3),
]


def options_for(bounds: Bounds) -> list[object]:
    return ["--lockstep", bounds.end, "--loss-until", bounds.loss_until, "--crashes", bounds.crashes, "--json"]


class ClingoTest(RoundsCase):
    def compare_run(self, run: Any, opinion: Opinion) -> None:
        losses = [(loss["from"], loss["to"], loss["time"]) for loss in run["losses"]]
        crashes = [(crash["node"], crash["time"]) for crash in run["crashes"]]
        ours = [{fact.replace(" ", "") for fact in facts} for facts in run["rounds"]]
        self.assertEqual(ours, opinion.rounds(losses, crashes))

    def compare(self, program: Path, opinion: Opinion, seed: int) -> int | None:
        """Returns the fewest faults that break a goal."""
        options = options_for(opinion.bounds)
        self.compare_run(perdix("simulate", program, *options, "--seed", seed).json, opinion)

        schedule = self.folder / "found.schedule"
        verified = perdix("verify", program, *options, "--save-schedule", schedule, "--seconds", 200)
        fewest = opinion.fewest_faults()
        self.assertEqual(verified.status, 0 if fewest is None else 1, verified.output + verified.errors)
        if fewest is not None:
            self.assertEqual((len(verified.json["faults"]), verified.json["shortest"]), (fewest, True))
            self.assertRegex(verified.json["why"][-1], r"^the link from|has crashed|^`crash\(")
            replayed = perdix("simulate", program, *options, "--schedule", schedule)
            self.assertEqual((replayed.status, replayed.json["missing"]), (1, verified.json["missing"]))
            self.compare_run(replayed.json, opinion)
        return fewest

    def test_protocols(self) -> None:
        for seed, (names, bounds, expected) in enumerate(PROTOCOLS):
            with self.subTest(names, bounds=bounds):
                files = [PROGRAMS / f"{name}.ded" for name in names.split()]
                opinion = Opinion("".join(map(text_of, files)), NODES_BY_FOLDER[files[0].parent.name], bounds)
                program = self.imported(*files)
                self.assertEqual(self.compare(program, opinion, seed), expected)
                self.assertEqual(perdix("verify", program, *options_for(bounds)).json["unexercised"], [])

    def test_random_programs(self) -> None:
        programs = 150 * int(os.environ.get("PERDIX_EFFORT", "1"))
        verdicts = []
        for seed in range(programs):
            text = random_program(seed)
            # About one program in a thousand is too much for clingo's grounder.
            with self.subTest(text, seed=seed), contextlib.suppress(subprocess.TimeoutExpired):
                opinion = Opinion(text, NODES, Bounds(4 + seed % 2, seed % 5, seed % 3))
                program = self.imported(self.write(text), "--nodes", ",".join(NODES))
                verdicts.append(self.compare(program, opinion, seed) is None)
        self.assertGreater(min(verdicts.count(True), verdicts.count(False)), programs // 6)


if __name__ == "__main__":
    unittest.main()
