"""What must hold under every launcher."""

import os
import signal
import time

import runs
from runs import BRIEF, COMMIT, ENDLESS, MANY_LOADS, SAMPLES, VOTING, Run
from sandbox import processes
from served import Server


class LauncherChecks(runs.RunCase):
    program: str
    package: str
    # The names of the hosts, as a pattern.
    host: str
    launch: list[object]

    def start(self, *words: object) -> Run:
        return super().start(*words, *self.launch)

    def test_a_scenario_gives_its_outputs(self) -> None:
        found = self.measure("run", VOTING, "--scenario", "--seconds", 50)
        local = super().start("run", VOTING, "--scenario", "--seconds", 50, "--json")
        self.assertEqual(local.finish(), 0)
        self.assertEqual(found, local.json())
        self.assertTrue(found["outputs"])

    def test_a_comparison_slows_no_node_and_says_when_cores_are_shared(self) -> None:
        run = self.start("compare", VOTING, "--step", "partition participant 2", "--clients", 8, *BRIEF, "--json")
        self.assertEqual(run.finish(), 0, run.errors())
        found = run.json()["rewritten"]
        self.assertEqual((found["nodes"], found["cpu_share"]), (7, 1))
        point = found["points"][0]
        self.assertEqual((point["unanswered"], len(point["profile"]["nodes"])), (0, 7))
        self.assertGreater(min(point["cpu"].values()), 0)
        self.assertRegex(point["hosts"]["leader[0]"], self.host)
        self.assertEqual("7 nodes share" in run.errors(), len(os.sched_getaffinity(0)) < 7)

    def test_more_nodes_than_cores_need_a_share(self) -> None:
        words = ["run", VOTING, "--recipe", SAMPLES / "voting.recipe", "--clients", 8, *BRIEF]
        self.assert_fails(self.start(*words), f"a core for each.*{self.program} said:\n    \\w")
        self.assertEqual(self.measure(*words, "--cpu-share", 0.03)["nodes"], 26)

    def test_nodes_are_killed_and_paused_on_request_and_the_job_goes_on(self) -> None:
        faults = ["--pause", "replica[0]@0.2-0.6", "--kill", "acceptor[1]@0.5"]
        words = ["--clients", 4, "--seconds", 2, "--cpu-share", 0.1]
        point = self.measure("run", SAMPLES / "paxos.ded", *words, *faults)["points"][0]
        self.assertGreater(point["kills"][0]["answered_after"], 0)
        self.assertEqual((len(point["pauses"]), len(point["profile"]["nodes"])), (1, 7))

    def test_a_node_restarts_from_its_log_on_its_host(self) -> None:
        words = ["--clients", 4, "--seconds", 2, "--cpu-share", 0.1, "--restart", "participant[1]@0.5"]
        point = self.measure("run", SAMPLES / "two_phase_commit.ded", *words)["points"][0]
        self.assertGreater(point["restarts"][0]["answered_after"], 0)
        self.assertEqual(len(point["profile"]["nodes"]), 4)

    def test_a_served_node_restarts_on_its_host_and_its_data_outlasts_the_server(self) -> None:
        words = ["serve", SAMPLES / "chain_replication.ded", "--data", self.folder / "data", "--json"]
        server = Server(self.start(*words))
        self.assertRegex(server.run.json()["hosts"]["link[2]"], self.host)
        with server.connect() as client:
            self.assertEqual(client.ask('put@link[0]($client, 1, 7, "tea")'), "stored(1)")
            os.kill(tail := server.processes()["link[2]"], signal.SIGKILL)
            server.await_restart("link[2]", tail)
            self.assertEqual(client.ask("get@link[2]($client, 2, 7)"), 'found(2, "tea")')
        server.stop()
        self.assert_nothing_is_left()
        server = Server(self.start(*words))
        with server.connect() as client:
            self.assertEqual(client.ask("get@link[2]($client, 1, 7)"), 'found(1, "tea")')
        server.stop()

    def test_a_crash_is_named_with_its_host(self) -> None:
        run = self.start("run", VOTING, *MANY_LOADS, "--json")
        run.afflict("leader[0]", lambda node: os.kill(node, signal.SIGKILL))
        self.assert_fails_and_keeps_points(run, rf"node leader\[0\] on {self.host} was killed by signal 9")

    def test_a_hang_is_named_with_its_host(self) -> None:
        run = self.start("run", VOTING, *ENDLESS, "--hang-after", 2)
        os.kill(run.await_nodes()["leader[0]"].id, signal.SIGSTOP)
        self.assert_fails(run, rf"node leader\[0\] on {self.host} hangs")

    def test_a_lost_keeper_ends_the_run(self) -> None:
        run = self.start("run", VOTING, *ENDLESS)
        run.await_nodes()
        os.kill(next(one.id for one in processes() if one.words[1:2] == ["keeper"]), signal.SIGKILL)
        self.assert_fails(run, rf"node \w+\[\d\] on {self.host} is lost")

    def test_limits_reach_the_hosts(self) -> None:
        (self.folder / "many.ded").write_text(
            ".component a\n.input go(n)\n.output got(n)\nall(x) :- go(n), range(0, n, x)\n.persist all\n"
            "got@c(count<x>) :~ all(x), client(c)\n.send go@a[0](100000)\n"
        )
        self.assert_fails(self.start("run", "many.ded", "--scenario", "--limit", "facts=1000"), "the limit `facts`")

    def test_a_stop_leaves_nothing_though_a_node_is_stuck(self) -> None:
        for stop in (signal.SIGINT, signal.SIGKILL):
            run = self.start("run", COMMIT, *ENDLESS)
            victim = run.await_nodes()["coordinator[0]"]
            self.assert_secrets_are_on_no_command_line(victim)
            os.kill(victim.id, signal.SIGSTOP)
            run.process.send_signal(stop)
            self.assertEqual(run.finish(), -stop)
            self.assert_nothing_is_left()

    def test_a_stop_during_the_launch_leaves_nothing(self) -> None:
        for stop in (signal.SIGINT, signal.SIGKILL):
            for delay in (0.03, 0.06, 0.12):
                run = self.start("run", COMMIT, *ENDLESS)
                time.sleep(delay)
                run.process.send_signal(stop)
                self.assertEqual(run.finish(), -stop)
                self.assert_nothing_is_left()

    def test_a_binary_that_the_hosts_lack_is_reported(self) -> None:
        self.assert_fails(self.start("run", VOTING, *ENDLESS, "--host-binary", "/no/such/perdix"), "/no/such/perdix")

    def test_a_missing_launcher_says_what_to_install(self) -> None:
        self.environment["PATH"] = str(self.folder)
        self.assert_fails(self.start("run", VOTING), f"`{self.program}` is not on the PATH.*apt install {self.package}", 2)
