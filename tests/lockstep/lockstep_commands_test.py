"""What the commands say about programs in rounds, and the corners of their meaning."""

import time
import unittest

from rounds_case import PROGRAMS, Answer, RoundsCase, perdix

# "a" tells "b" once, at time 1.
ONCE = """.lockstep "a", "b"
has("a", 1)@1
got("b", X) :~ has(A, X)
got(B, X) :+ got(B, X)
pre(X) :- has(_, X)@1
post(X) :- got(_, X)
"""


class MeaningTest(RoundsCase):
    def verify(self, text: str, *options: object) -> Answer:
        return perdix("verify", self.write(text), "--lockstep", 4, *options)

    def test_a_link_loses_only_what_is_sent_before_the_bound(self) -> None:
        late = ONCE.replace("@1", "@2")
        self.assertEqual([self.verify(late, "--loss-until", until).status for until in (2, 3)], [0, 1])

    def test_a_message_to_oneself_arrives_even_after_a_crash(self) -> None:
        answer = self.verify(ONCE.replace('got("b"', 'got("a"'), "--loss-until", 4, "--crashes", 2, "--json")
        self.assertEqual((answer.status, answer.json["goals"], answer.json["unexercised"]), (0, ["post(1)"], []))

    def test_a_crash_is_known_before_it_happens_and_the_node_goes_on_receiving(self) -> None:
        program = self.write(ONCE + "doomed(N, T) :- crash(N, N, T)")
        schedule = self.write('crash "b" at 2', "crash.schedule")
        rounds = perdix("simulate", program, "--lockstep", 2, "--schedule", schedule, "--json").json["rounds"]
        self.assertIn('doomed("b", 2)', rounds[0])
        self.assertIn('got("b", 1)', rounds[1])

    def test_a_rule_may_read_a_later_time(self) -> None:
        early = ONCE.replace("post(X) :- got(_, X)", "known(X)@1 :- got(_, X)@3\npost(X) :- known(X)@1")
        self.assertEqual([self.verify(early, "--loss-until", until).status for until in (1, 2)], [0, 1])

    def test_facts_do_not_support_each_other(self) -> None:
        cycle = ONCE.replace("post(X) :- got(_, X)", "post(X) :- got(_, X)\npost(X) :- echo(X)\necho(X) :- post(X)")
        self.assertEqual(self.verify(cycle, "--crashes", 1).status, 1)
        never_alone = cycle.replace("pre(X) :- has(_, X)@1", "pre(X) :- echo(X)\npost(X) :- echo(X)")
        self.assertEqual(self.verify(never_alone, "--crashes", 1).status, 0)

    def test_a_variable_that_a_negation_repeats_is_one_value(self) -> None:
        text = ONCE.replace("post(X) :- got(_, X)", "pair(1, 2)\npair(3, 3) :- !got(_, _)\npost(1) :- !pair(Y, Y)")
        self.assertEqual([self.verify(text, "--crashes", crashes).status for crashes in (0, 1)], [0, 1])
        self.assertEqual(self.verify(text.replace("(3, 3)", "(3, 4)"), "--crashes", 1).status, 0)

    def test_a_calculation_that_fails_after_a_fault_is_a_flaw(self) -> None:
        text = ONCE.replace("post(X) :- got(_, X)", "post(X) :- pre(X)\nn(1) :- got(_, _)\nn(0)@3 :- !got(_, _)\n")
        for rule in ("share(6 / N) :- n(N)", "share(S) :- n(N), S = 6 / N", "share(N) :- n(N), !has(_, 6 / N)"):
            with self.subTest(rule):
                self.assertEqual(self.verify(text + rule).status, 0)
                self.assertEqual(self.verify(text + rule + ", N != 0", "--crashes", 1).status, 0)
                found = self.verify(text + rule, "--crashes", 1, "--json").json
                self.assertEqual((found["flaw"], found["crashes"]), ("failure", [{"node": "a", "time": 1}]))
                self.assertIn("divides by zero", found["summary"])

    def test_a_calculation_that_only_might_fail_is_no_flaw_and_no_pass(self) -> None:
        rules = "post(X) :- pre(X)\nn(0)@3 :- !got(_, _)\nshare(6 / N) :- n(N), M = N + 1, !has(_, M)@1"
        answer = self.verify(ONCE + rules, "--crashes", 1)
        self.assertEqual(answer.status, 3)
        self.assertIn("may overflow or divide by zero", answer.output)

    def test_a_counterexample_says_why(self) -> None:
        answer = perdix("verify", self.imported(PROGRAMS / "broadcast/retry.ded"), "--lockstep", 6, "--crashes", 1,
                        "--loss-until", 2)
        self.assertEqual(answer.status, 1)
        self.assertRegex(answer.output, r'^A goal is broken after 2 faults: at time 6, `pre\("rain"\)` holds and `post')
        self.assertRegex(answer.output, r'the link from "a" to "(.)" fails at time 1, which loses `heard\("\1", "rain"')
        self.assertIn('"a" crashes at time 2', answer.output)
        self.assertRegex(answer.output, r'because `unaware\("(.)", "rain"\)` holds at time 6\n  because `heard\("\1"')

    def test_a_pass_that_shows_nothing_says_so(self) -> None:
        for text, crashes, cause in (
            (ONCE.replace("post(X) :- got(_, X)", "post(X) :- got(_, X), X > 1"), 1, "there is no goal"),
            (ONCE.replace("pre(X) :-", "pre(X + 1) :-"), 1, "no goal is in `pre`"),
            (ONCE, 0, "the bounds allow no fault"),
        ):
            with self.subTest(cause):
                found = self.verify(text, "--crashes", crashes, "--json").json
                self.assertRegex(found["summary"], f"^Nothing was put to the test: .*{cause}")
                self.assertTrue(found["unexercised"])

    def test_a_search_that_does_not_end_is_undecided(self) -> None:
        endless = self.verify(ONCE + "n(0)\nn(X + 1) :- n(X)")
        self.assertEqual(endless.status, 3)
        self.assertIn("the recursion of `n` at time 1 has not ended", endless.output)
        program = self.imported(PROGRAMS / "synod/careful.ded")
        start = time.monotonic()
        late = perdix("verify", program, "--lockstep", 500, "--loss-until", 490, "--seconds", 0.3, "--json")
        self.assertEqual((late.status, late.json["verdict"]), (3, "undecided"))
        self.assertLess(time.monotonic() - start, 10)

    def test_a_seeded_run_repeats_and_its_schedule_replays(self) -> None:
        start = ["simulate", self.imported(PROGRAMS / "broadcast/flood.ded"), "--lockstep", 5]
        self.assertIn('Time 2:\n  + heard("b", "rain")', perdix(*start).output)
        schedule = self.folder / "run.schedule"
        runs = [perdix(*start, "--loss-until", 4, "--crashes", 2, "--seed", seed, "--save-schedule", schedule).output
                for seed in (1, 2, 2)]
        self.assertNotEqual(runs[0], runs[1])
        self.assertEqual(runs[1], runs[2])
        self.assertEqual(perdix(*start, "--schedule", schedule).output, runs[2])


class ImportTest(RoundsCase):
    def test_an_import_keeps_everything_and_passes_check(self) -> None:
        program = self.imported(PROGRAMS / "broadcast/once.ded")
        for part in ('.lockstep "a", "b", "c", "d", "e"', "// The source tells everyone once.",
                     "pre(Word) :- heard(Node, Word), !news(Node, Word)@1, !crash(Node, Node, _)"):
            self.assertIn(part, program.read_text())
        self.assertNotIn("beat", program.read_text())
        self.assertEqual(perdix("check", program, "--json").json["nodes"], 5)

    def test_a_plain_import_points_to_rounds(self) -> None:
        self.assertIn("`perdix import --lockstep`", perdix("import", PROGRAMS / "broadcast/once.ded").errors)

    def test_a_node_that_only_receives_is_found(self) -> None:
        source = self.write('knows("a", "b", "tea")@1; hello(B, X)@async :- knows(A, B, X);')
        self.assertIn('.lockstep "a", "b"\n', self.imported(source).read_text())
        alone = perdix("simulate", self.imported(source, "--nodes", "a"), "--lockstep", 2)
        self.assertIn('`hello("b", "tea")` from "a" never arrives', alone.errors)

    def test_a_node_that_only_a_negation_names_is_any_node(self) -> None:
        program = self.imported(self.write('busy("a")@1; idle(N) :- notin busy(N), notin gone(N);'), "--nodes", "a,b")
        facts = perdix("simulate", program, "--lockstep", 1, "--json").json["rounds"][0]
        self.assertEqual([fact for fact in facts if fact.startswith("idle")], ['idle("b")'])

    def test_no_rule_is_left_out(self) -> None:
        answer = perdix("import", self.write('p("a")@1;\nq(N, X) :- p(N);'), "--lockstep")
        self.assertEqual((answer.status, answer.output), (2, ""))
        self.assertIn("written.ded:2:6: error: `X` is unbound", answer.errors)


class BadInputTest(RoundsCase):
    def assert_rejected(self, answer: Answer, cause: str) -> None:
        self.assertEqual(answer.status, 2, answer.output)
        self.assertIn(cause, answer.errors)

    def test_each_kind_of_program_has_its_own_commands(self) -> None:
        program = self.write(ONCE)
        for command in ("verify", "simulate", "analyze", "run"):
            self.assert_rejected(perdix(command, program), "this program runs in rounds")
        ordinary = self.write(".component node\np(1)", "ordinary.ded")
        self.assert_rejected(perdix("verify", ordinary, "--lockstep", 3), "starts with `.lockstep`")
        self.assert_rejected(perdix("verify", PROGRAMS / "broadcast/once.ded", "--lockstep", 3), "Molly's dialect")

    def test_options(self) -> None:
        program = self.write(ONCE)
        self.assert_rejected(perdix("verify", program, "--loss-until", 3), "--lockstep")
        self.assert_rejected(perdix("verify", program, "--lockstep", 0), "--lockstep")
        self.assert_rejected(perdix("verify", program, "--lockstep", 3, "--drops", 1), "--loss-until T")
        self.assert_rejected(perdix("verify", program, program, "--lockstep", 3), "a second program")
        self.assert_rejected(perdix("simulate", program, "--lockstep", 3, "--restarts", 1), "--restarts has no meaning")

    def test_programs(self) -> None:
        for text, cause in (
            (ONCE.replace("post(X)", "good(X)"), "rules for both `pre` and `post`"),
            (ONCE.replace("post(X)", "post(X, X)"), "the same number of attributes"),
            (ONCE.replace('"a", "b"', '"a", "a"'), "listed twice"),
            (ONCE + 'crash("a", "a", 1)', "nothing can derive it"),
            (ONCE + 'got("b", 1) :~ !has(_, 1)', "no sender"),
            (ONCE + "got@B(X) :~ has(B, X)", "the node is the first attribute"),
            (ONCE + "p(X)@2 :+ has(_, X)", "takes `:-`"),
            (ONCE + "p(X) :- self(X)", "no built-in `self`"),
            (ONCE + "p(cert<X>) :- has(_, X)", "the only aggregates"),
            (ONCE + "p(X) :- has(_, X), !p(X)@2", "at time 2, `p` depends on itself"),
            (ONCE + "p(X) :- hass(_, X)@1", "did you mean `has`"),
            (ONCE + ".component node", "no directives but"),
        ):
            with self.subTest(cause):
                self.assert_rejected(perdix("verify", self.write(text), "--lockstep", 3), cause)

    def test_schedules(self) -> None:
        for text, cause in (
            ('lose "a" to "a" at 1', "always arrive"),
            ('lose "a" to "z" at 1', '"z" is not among'),
            ('crash "a" at 4', "from 1 to 3"),
            ('crash "a" at 1\ncrash "a" at 2', "only once"),
            ("seed 1", "`lose` or `crash`"),
        ):
            with self.subTest(cause):
                schedule = self.write(text, "bad.schedule")
                answer = perdix("simulate", self.write(ONCE), "--lockstep", 3, "--schedule", schedule)
                self.assert_rejected(answer, cause)


if __name__ == "__main__":
    unittest.main()
