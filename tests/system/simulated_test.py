"""`--simulated`, from outside, with the unit costs that this machine measures."""

import json

import runs
from runs import SAMPLES, VOTING
from sandbox import run_tests


class SimulatedTest(runs.RunCase):
    def setUp(self) -> None:
        super().setUp()
        self.environment["XDG_CACHE_HOME"] = str(self.folder / "cache")

    def test_a_comparison_repeats_exactly_and_says_that_it_is_simulated(self) -> None:
        words = ["compare", VOTING, "--recipe", SAMPLES / "voting.recipe", "--simulated", "--clients", "1,1024"]
        found = self.measure(*words)
        self.assertEqual(found, self.measure(*words))
        self.assertEqual((found["simulated"], found["rewritten"]["simulated"]), (True, True))
        self.assertEqual((found["rewritten"]["nodes"], found["rewritten"]["cpu_share"]), (26, 1))
        self.assertEqual({point["unanswered"] for point in found["rewritten"]["points"]}, {0})
        run = self.start(*words)
        self.assertEqual(run.finish(), 0)
        self.assertIn("Simulated speedup: ", run.output.read_text())
        self.assertNotIn("unit costs", run.errors())

    def test_the_unit_costs_are_read_from_the_cache_and_measured_anew_if_that_is_damaged(self) -> None:
        words = ["run", VOTING, "--simulated", "--network", "paper", "--clients", 1]
        self.measure(*words)
        [file] = (self.folder / "cache/perdix/unit-costs").iterdir()
        costs = json.loads(file.read_text())
        self.assertGreater(min(costs[kind] for kind in ("signing", "verifying", "cipher", "write", "read")), 0)
        file.write_text(json.dumps(dict.fromkeys(costs, 0)))
        # Two round trips are left.
        self.assertAlmostEqual(self.measure(*words)["points"][0]["p50_ms"], 0.44, delta=0.005)
        for damaged in ("{", "[]", json.dumps({**costs, "row": -1})):
            file.write_text(damaged)
            self.measure(*words)
            self.assertGreaterEqual(json.loads(file.read_text())["row"], 0)

    def test_it_goes_on_without_a_cache_and_warns(self) -> None:
        (self.folder / "cache").write_text("")
        run = self.start("run", VOTING, "--simulated", "--clients", 1)
        self.assertEqual(run.finish(), 0)
        self.assertIn("will not be quite the same: cannot keep unit costs in", run.errors())

    def test_a_table_of_regions_is_read_and_what_makes_no_sense_is_refused(self) -> None:
        (self.folder / "far").write_text("region here\r\nregion there participant[2]\r\nping here there 100\r\n")
        found = self.measure("run", VOTING, "--network", "far", "--simulated", "--clients", 1)
        self.assertIn("in 2 regions", found["network"])
        self.assertGreater(found["points"][0]["p50_ms"], 99)
        refusals: list[tuple[list[object], str]] = [
            (["--network", "paper"], "--network requires --simulated"),
            (["--simulated", "--network", "moon"], "there is no file `moon`"),
            (["--simulated", "--network", VOTING], "expected `region NAME"),
            (["--simulated", "--compiled"], "cannot be compiled"),
            (["--simulated", "--repeats", 2], "is the same every time"),
            (["--simulated", "--launcher", "mpi"], "takes no launcher"),
        ]
        for words, message in refusals:
            self.assert_fails(self.start("run", VOTING, *words), message, 2)


if __name__ == "__main__":
    run_tests()
