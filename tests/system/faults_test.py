"""Runs that go wrong, by accident and on purpose."""

import contextlib
import os
import random
import resource
import signal
import time

from runs import BRIEF, COMMIT, ENDLESS, MANY_LOADS, PERDIX, SAMPLES, VOTING, Run, RunCase
from sandbox import command, run_tests, wait_for

ECHO = """
.component hub
.input ask(client, id)
.output done(id)
done@c(id) :~ ask(c, id)
.workload ask@hub[0]($client, $id) until done($id)
"""
# The hub opens its connections some time after it has started.
SPOKES = """
.timer beat 200ms
hello@s() :~ beat(), spoke(s)
.component spoke 20
greeted() :- hello()
"""
# The hub answers once the door's message has come, which the door has only one reason to send.
DOOR = """
.component hub
.input ask(client, id)
.output done(id)
held(c, id) :+ ask(c, id), !opened()
.persist held
opened() :- open()
.persist opened
done@c(id) :~ ask(c, id), opened()
done@c(id) :~ held(c, id), opened()
.component door
open@h() :~ hub(h)
.workload ask@hub[0]($client, $id) until done($id)
"""


class AccidentsTest(RunCase):
    def test_a_crash_is_named(self) -> None:
        run = self.start("run", VOTING, *MANY_LOADS, "--json")
        run.afflict("participant[1]", lambda node: os.kill(node, signal.SIGABRT))
        self.assert_fails_and_keeps_points(run, r"node participant\[1\] was killed by signal 6 \(Aborted\)")

    def test_a_hang_is_named(self) -> None:
        run = self.start("run", VOTING, *MANY_LOADS, "--hang-after", 2, "--json")
        run.afflict("participant[1]", lambda node: os.kill(node, signal.SIGSTOP))
        self.assert_fails_and_keeps_points(run, r"node participant\[1\] hangs: .* was stopped by a signal")

    def test_a_hang_is_noticed_while_a_quorum_answers(self) -> None:
        run = self.start("run", SAMPLES / "paxos.ded", *ENDLESS, "--cpu-share", 0.1, "--hang-after", 2)
        victim = run.await_nodes(8)["acceptor[2]"]
        time.sleep(0.5)
        os.kill(victim.id, signal.SIGSTOP)
        self.assert_fails(run, r"node acceptor\[2\] hangs")

    def test_a_tick_without_end_is_a_hang_in_a_scenario_too(self) -> None:
        (self.folder / "slow.ded").write_text(
            ".component a\n.input go(n)\n.output got(n)\n"
            "got@c(x) :~ go(n), range(0, n, x), range(0, n, y), x * y < 0, client(c)\n.send go@a[0](1000000)\n"
        )
        run = self.start("run", "slow.ded", "--scenario", "--seconds", 0.2, "--hang-after", 0.5)
        self.assert_fails(run, r"node a\[0\] hangs: .* s of CPU without ending its turn")

    def test_a_controller_that_was_stopped_blames_no_node(self) -> None:
        run = self.start("run", VOTING, "--clients", 1, "--seconds", 4, "--hang-after", 1, "--cpu-share", 0.1)
        run.await_nodes()
        time.sleep(0.3)
        run.process.send_signal(signal.SIGSTOP)
        time.sleep(2)
        run.process.send_signal(signal.SIGCONT)
        self.assertEqual(run.finish(), 0, run.errors())

    def test_a_node_without_descriptors_is_named(self) -> None:
        (self.folder / "hub.ded").write_text(ECHO + SPOKES)
        run = self.start("run", "hub.ded", *MANY_LOADS, "--json")
        run.afflict("hub[0]", lambda node: resource.prlimit(node, resource.RLIMIT_NOFILE, (16, 16)))
        self.assert_fails_and_keeps_points(run, r"node hub\[0\] ran out of file descriptors .* may have 16")

    def test_the_controller_raises_its_limit_on_descriptors_or_says_that_it_cannot(self) -> None:
        (self.folder / "hub.ded").write_text(ECHO + SPOKES)
        words = [PERDIX, "run", "hub.ded", "--clients", 1, *BRIEF]
        soft = Run(["prlimit", "--nofile=20:", *words], self.folder, self.environment)
        self.assertEqual(soft.finish(), 0, soft.errors())
        hard = Run(["prlimit", "--nofile=20:20", *words], self.folder, self.environment)
        self.assert_fails(hard, "the controller ran out of file descriptors")

    def test_a_full_disk_is_named(self) -> None:
        disk = self.folder / "disk"
        disk.mkdir()
        command("mount", "-t", "tmpfs", "-o", "size=64m", "none", disk)
        self.addCleanup(command, "umount", disk)

        def fill(_: int) -> None:
            with contextlib.suppress(OSError), (disk / "ballast").open("ab", buffering=0) as ballast:
                while ballast.write(bytes(1 << 20)):
                    pass

        run = self.start("run", COMMIT, *MANY_LOADS, "--cpu-share", 0.1, "--log-folder", disk, "--json")
        run.afflict("coordinator[0]", fill)
        self.assert_fails_and_keeps_points(run, r"node \w+\[\d\] failed: cannot write its log .* No space left")

    def test_no_launcher_starts_for_a_controller_that_is_gone_already(self) -> None:
        for parent, starts in ((os.getpid() + 1, False), (os.getpid(), True)):
            self.start("tether", f"--parent={parent}", "/usr/bin/touch", "started").finish()
            self.assertEqual((self.folder / "started").exists(), starts)

    def test_a_hundred_stops_at_any_moment_leave_nothing(self) -> None:
        chance = random.Random(1)
        for attempt in range(100):
            stop = (signal.SIGINT, signal.SIGTERM, signal.SIGKILL, signal.SIGHUP)[attempt % 4]
            run = self.start("run", COMMIT, *ENDLESS)
            if attempt % 5 == 0:
                run.await_nodes()
            time.sleep(chance.uniform(0, 0.08))
            run.process.send_signal(stop)
            self.assertEqual(run.finish(), -stop, run.errors())
            self.assert_nothing_is_left()

    def test_a_stop_ends_the_search_for_a_recipe(self) -> None:
        run = self.start("optimize", SAMPLES / "paxos.ded", "--machines", 200, "-o", "found.recipe")
        wait_for("the search", lambda: "Searching" in run.errors())
        run.process.send_signal(signal.SIGINT)
        self.assertEqual(run.finish(), -signal.SIGINT, run.errors())
        self.assertFalse((self.folder / "found.recipe").exists())
        self.assert_nothing_is_left()


class OnPurposeTest(RunCase):
    def test_a_pause_stops_the_answers_and_loses_nothing(self) -> None:
        words = ["--clients", 4, "--warmup", 0, "--seconds", 3, "--cpu-share", 0.1, "--hang-after", 1]
        found = self.measure("run", VOTING, *words, "--pause", "participant[1]@0.5-2")
        point = found["points"][0]
        pause = {"node": "participant[1]", "from_seconds": 0.5, "until_seconds": 2, "answered": 0}
        self.assertEqual(point["pauses"], [pause])
        self.assertEqual(point["unanswered"], 0)
        steps = point["timeline"]["answered"]
        self.assertGreater(sum(steps[len(steps) * 2 // 3 :]), 0)
        self.assertIn("were paused", " ".join(found["caveats"]))

    def test_a_quorum_answers_during_a_pause(self) -> None:
        words = ["--clients", 4, "--warmup", 0, "--seconds", 2, "--cpu-share", 0.1, "--pause", "acceptor[2]@0-2"]
        self.assertGreater(self.measure("run", SAMPLES / "paxos.ded", *words)["points"][0]["pauses"][0]["answered"], 0)

    def test_the_timeline_marks_each_fault(self) -> None:
        faults = ["--pause", "leader[0]@0.1-0.2", "--kill", "participant[0]@0.4"]
        run = self.start("run", VOTING, "--clients", 4, *BRIEF, *faults, "--timeline")
        run.finish()
        for line in (r"0\.10 .* leader\[0\] paused", r"0\.20 .* leader\[0\] resumed", r"0\.40 .* participant\[0\] killed"):
            self.assertRegex(run.output.read_text(), line)

    def test_the_share_of_a_channel_is_dropped_and_retried(self) -> None:
        (self.folder / "echo.ded").write_text(ECHO)
        for channel in ("ask", "done"):
            words = ["--clients", 2000, *BRIEF, "--drop", f"{channel}=0.2", "--retry-after", 0.05]
            found = self.measure("run", "echo.ded", *words)
            point = found["points"][0]
            traffic = {one["channel"]: one for one in point["profile"]["nodes"][0]["channels"]}[channel]
            passed = traffic["in"]["facts"] + traffic["out"]["facts"]
            self.assertAlmostEqual(point["dropped"] / (point["dropped"] + passed), 0.2, delta=0.05)
            self.assertGreater(point["retries"], 0)
            self.assertIn("a 20% chance of being dropped", " ".join(found["caveats"]))

    def test_a_message_that_stays_true_gets_through_a_lossy_channel(self) -> None:
        (self.folder / "door.ded").write_text(DOOR)
        found = self.measure("run", "door.ded", "--clients", "1,1,1", "--seconds", 1, "--drop", "open=0.8")
        self.assertEqual([point["unanswered"] for point in found["points"]], [0, 0, 0])

    def test_each_hop_takes_the_delay_at_least(self) -> None:
        found = self.measure("run", VOTING, "--clients", 8, "--seconds", 1, "--delay", 20)
        # The client, the leader, a participant, the leader, the client. The histogram is right to 0.4%.
        self.assertGreaterEqual(found["points"][0]["p50_ms"], 4 * 20 * 0.996)
        self.assertEqual(found["points"][0]["unanswered"], 0)
        self.assertIn("20 ms of delay", " ".join(found["caveats"]))


if __name__ == "__main__":
    run_tests()
