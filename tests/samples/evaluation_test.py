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
MORE_SERIES = """
    { name = "Plain", program = "voting.ded" },
    { name = "Three", program = "voting.ded", recipe = "voting.recipe", partitions = 3 },
    { name = "Five", program = "voting.ded", recipe = "voting.recipe" },"""
MORE_RATIOS = '{ of = "Three", against = "Plain" }, { of = "Five", against = "Three" }, '
ROW = "| A trial | After † | 9 | 2.50k | Before: 1.00k on 4 | **2.50×** | 2.19–2.86 | 2.75× on 8 | leader[0], 100% busy |"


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

    def test_the_table_and_the_figure_give_the_ratio_with_its_interval_and_marks(self) -> None:
        self.evaluate()
        self.assertIn(ROW, self.output("ratios.md"))
        for text in ("3 runs, with 25% of one core", "host saturated at 64 clients", "no CPU to spare at the peak"):
            self.assertIn(text, self.output("ratios.md"))
        for text in ("2.50k/s, 2.50×", "25% of one core", "(2.19×–2.86×)", "The host was the limit", "no CPU to spare"):
            self.assertIn(text, self.output("trial.svg"))

    def test_each_run_adds_repeats_to_one_comparison(self) -> None:
        self.evaluate("--runs=2", "--seconds=2")
        self.assertEqual(self.calls(), [
            f"1_Before.ded --with=2_After.ded --json --resume --workspace={self.folder.resolve()}/out/trial.perdix "
            f"--seconds=2.0 --warmup=0.3 --peak-repeats={repeats}" for repeats in (3, 6)])

    def test_series_that_no_ratio_connects_are_measured_apart_at_one_share(self) -> None:
        self.plan(PLAN.replace("series = [", f"first_loads = [512]\nseries = [{MORE_SERIES}")
                  .replace("ratios = [", f"ratios = [{MORE_RATIOS}"), "gains")
        self.evaluate("--runs=1")
        first, second = self.calls()
        self.assertIn("1_Plain.ded --with=2_Three.ded --with=3_Five.ded --json", first)
        self.assertNotIn("--cpu-share", first)
        self.assertIn("--cpu-share=0.25", second)
        for text in ("2.50×", "The paper", "25% of one core"):
            self.assertIn(text, self.output("trial.svg"))

    def test_a_failure_keeps_the_whole_runs_before_it(self) -> None:
        self.assertIn("a node died", self.evaluate(status=1, DIE_AFTER="1"))
        self.assertIn("1 run, with", self.output("ratios.md"))
        self.evaluate()
        self.assertIn(ROW, self.output("ratios.md"))
        self.assertIn(ROW, self.evaluate("--draw"))
        self.assertEqual(len(self.calls()), 4)

    def test_it_goes_on_where_it_stopped_with_the_real_perdix(self) -> None:
        self.plan(PLAN.replace("voting", "rewrites/functional"))

        def repeats_after(runs: int) -> list[float]:
            self.evaluate(f"--perdix={BIN / 'perdix'}", f"--runs={runs}", "--seconds=0.1")
            after = json.loads(self.output("trial.json"))["series"]["After"]
            return next(list(point["repeats"]) for point in after["points"] if point["clients"] == after["peak_clients"])

        first, second = repeats_after(1), repeats_after(2)
        self.assertEqual((len(second), second[:3]), (6, first))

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
