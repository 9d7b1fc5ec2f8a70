#!/usr/bin/env python3
"""The evaluation command, with the real `perdix-plot` and made-up measurements; and its plan, with the real `perdix`."""
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
EVALUATION = HERE.parent.parent / "samples" / "evaluation"
BIN = Path(os.environ["PERDIX_BIN_DIR"])
PLAN = """
[[experiment]]
name = "trial"
title = "A trial"
kind = "KIND"
series = [
    { name = "Before", program = "voting.ded" },
    { name = "After", program = "voting.ded", recipe = "voting.recipe", partitions = 2 },
]
ratios = [{ of = "After", against = "Before", paper = 2.75, paper_nodes = 8 }]
"""
ROW = "| A trial | After † | 9 | 2.50k | Before: 1.00k on 4 | **2.50×** | 2.00–3.00 | 2.75× on 8 | leader[0], 100% busy |"


class EvaluationTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(HERE / "made_up_perdix.py", self.folder / "perdix")
        (self.folder / "perdix-plot").symlink_to(BIN / "perdix-plot")
        self.plan(PLAN)

    def plan(self, text: str, kind: str = "curves") -> None:
        (self.folder / "plan.toml").write_text(text.replace("KIND", kind))

    def evaluate(self, *arguments: str, status: int = 0, **environment: str) -> str:
        done = subprocess.run(
            [sys.executable, EVALUATION / "run", "--perdix=perdix", "--plan=plan.toml", "--output=out", *arguments],
            cwd=self.folder, env=os.environ | environment, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def calls(self) -> list[str]:
        return (self.folder / "calls").read_text().splitlines()

    def output(self, name: str) -> str:
        return (self.folder / "out" / name).read_text(encoding="utf-8")

    def test_the_table_and_the_figure_give_the_median_with_the_marks_of_every_run(self) -> None:
        self.evaluate()
        self.assertIn(ROW, self.output("ratios.md"))
        for text in ("3 runs, with 25% of one core", "host saturated at 64 clients", "no CPU to spare at the peak"):
            self.assertIn(text, self.output("ratios.md"))
        for text in ("2.50k/s, 2.50×", "25% of one core", "of 3 runs", "The host was the limit", "no CPU to spare"):
            self.assertIn(text, self.output("trial.svg"))

    def test_the_first_run_finds_the_loads_and_the_others_take_turns_to_repeat_them(self) -> None:
        self.evaluate("--runs=2")
        original, rewritten = [1, 16, 64, 256, 128, 32], [1, 16, 64, 256, 1024, 128, 32]
        self.assertEqual(self.calls(), [f"{program} {clients}" for program, loads in (
            ("original", original), ("rewritten", rewritten),
            ("original", sorted(original)), ("rewritten", sorted(rewritten))) for clients in loads])

    def test_gains_repeat_only_the_loads_at_the_peak(self) -> None:
        self.plan(PLAN, "gains")
        self.evaluate("--runs=1")
        first_run = len(self.calls())
        self.evaluate()
        self.assertEqual(self.calls()[first_run:], 2 * ["original 32", "original 64", "rewritten 64", "rewritten 128"])
        self.assertIn(ROW, self.output("ratios.md"))
        for text in ("2.50×", "The paper", "25% of one core"):
            self.assertIn(text, self.output("trial.svg"))

    def test_it_goes_on_where_it_stopped_and_shows_only_whole_runs(self) -> None:
        self.assertIn("a node died", self.evaluate(status=1, DIE_AFTER="19"))
        self.assertIn("1 run, with", self.output("ratios.md"))
        self.assertIn("**3.00×**", self.output("ratios.md"))
        self.evaluate()
        self.assertIn(ROW, self.output("ratios.md"))
        self.assertEqual({self.calls().count(call) for call in self.calls()}, {3})

    def test_points_of_another_program_are_not_mixed_in(self) -> None:
        self.evaluate("--runs=2")
        self.plan(PLAN.replace("partitions = 2", "partitions = 3"))
        self.assertIn("starts afresh", self.evaluate("--runs=1"))
        self.assertEqual([len(runs) for runs in json.loads(self.output("trial.json"))["runs"].values()], [1, 1])

    def test_bad_input_is_explained(self) -> None:
        self.assertIn("there are trial", self.evaluate("trail", status=2))
        self.assertIn("at least 1", self.evaluate("--runs=0", status=2))
        self.plan(PLAN.replace('of = "After"', 'of = "Later"'))
        self.assertIn("series called 'Later'", self.evaluate(status=2))
        self.plan(PLAN.replace("voting.recipe", "missing.recipe"))
        self.assertIn("missing.recipe", self.evaluate(status=1))

    def test_the_plotter_refuses_what_is_no_figure(self) -> None:
        def series(*shares: float) -> dict[str, object]:
            return {"name": "A", "runs": [{"nodes": 1, "cpu_share": share, "points": []} for share in shares]}

        for figure, complaint in (
                ({"series": []}, "no series"),
                ({"series": [series()]}, "has no runs"),
                ({"series": [series(0.1, 0.2)]}, "CPU share"),
                ({"series": [series(0.1), series(0.1, 0.1)]}, "number of runs"),
                ({"series": [series(0.1)], "ratios": [{"name": "B", "of": 1, "against": 0}]}, "not there")):
            done = subprocess.run([BIN / "perdix-plot", self.folder / "out.svg"], input=json.dumps(figure),
                                  capture_output=True, encoding="utf-8", check=False)
            self.assertEqual(done.returncode, 2)
            self.assertIn(complaint, done.stderr)

    def test_the_real_plan_has_the_sizes_that_the_paper_had(self) -> None:
        listed = subprocess.run([sys.executable, EVALUATION / "run", "--list", "--perdix", BIN / "perdix"],
                                capture_output=True, encoding="utf-8", check=True).stdout
        experiments = tomllib.loads((EVALUATION / "experiments.toml").read_text(encoding="utf-8"))["experiment"]
        for experiment, entry in zip(experiments, listed.strip().split("\n\n"), strict=True):
            for ratio in experiment["ratios"]:
                if "paper_nodes" in ratio:
                    self.assertIn(f"  {ratio['of']}, {ratio['paper_nodes']} nodes", entry)


if __name__ == "__main__":
    unittest.main()
