"""Compiled programs, from outside: `--compiled`, and an export that is built and run without Perdix."""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import runs
from runs import BRIEF, PERDIX, SAMPLES, VOTING, Run
from sandbox import run_tests, wait_for
from served import Server

# The keepers log, the front counts their answers in a shared table, and a put can fail there.
STORE = """
.component front
.input put(client, id, value)
.input get(client, id)
.input half(client, id, part)
.output stored(id)
.output found(id, value)
.output whole(id, share)
keep@k(me, c, id, value) :~ put(c, id, value), keeper(k), self(me)
acks(k, c, id) :- ack(k, c, id)
acks(k, c, id) :+ acks(k, c, id), !all(c, id)
heads(c, id, count<k>) :- acks(k, c, id)
all(c, id) :- heads(c, id, 2)
stored@c(id) :~ all(c, id)
look@keeper[1](c, id) :~ get(c, id)

halves(c, id, part) :- half(c, id, part)
halves(c, id, part) :+ halves(c, id, part), !pair(c, id, _)
parts(c, id, count<part>, min<part>) :- halves(c, id, part)
pair(c, id, least) :- parts(c, id, 2, least)
whole@c(id, 100 / least) :~ pair(c, id, least)

.component keeper 2
.log row
row(id, value) :- keep(_, _, id, value)
.persist row
ack@from(me, c, id) :~ keep(from, c, id, _), self(me)
found@c(id, max<value>) :~ look(c, id), row(id, value)

.workload put@front[0]($client, $id, $payload) until stored($id)
.workload half@front[0]($client, $id, 1) until whole($id, _) weight 0
"""

# Each entry of a shared table adds the same hundred facts to a relation of the engine.
OUTLET = """
.component node
.input vote(client, id)
.input close(id)
.output done(id)
held(c, id) :- vote(c, id)
held(c, id) :+ held(c, id), !close(id)
done@c(id) :~ vote(c, id)
noted(n) :- vote(_, _), range(0, 100, n)
.persist noted
notes(count<n>) :- noted(n)
.workload vote@node[0]($client, $id) until done($id)
.workload close@node[0]($id) until done($id) weight 0
"""

# A value that fails is stored in a shared table, and each input has its own way to pass a limit.
TROUBLE = """
.component front
.input put(client, id, x)
.input flood(client, n)
.input seek(client, times, n)
.output number(n)
store@back[0](id, x) :~ put(_, id, x)
number@c(i) :~ flood(c, n), range(0, n, i)
search@back[0](c, i, n) :~ seek(c, times, n), range(0, times, i)

.component back
.input get(client, id)
.output got(id, share)
kept(id, x) :- store(id, x)
.persist kept
share(id, 100 / x) :- kept(id, x)
got@c(id, max<y>) :~ get(c, id), share(id, y)
sought(c, i, n) :- search(c, i, n)
number@c(i) :~ sought(c, i, n), range(0, n, k), k * k == 4

.workload put@front[0]($client, $id, 1) until got($id, _)
.workload get@back[0]($client, $id) until got($id, _)
"""
NODES = ("front[0]", "keeper[0]", "keeper[1]")


class StoreCase(runs.RunCase):
    def setUp(self) -> None:
        super().setUp()
        self.program = self.folder / "store.ded"
        self.program.write_text(STORE)

    def launch(self, *words: object) -> Run:
        return Run(words, Path(tempfile.mkdtemp(dir=self.folder)), self.environment)

    def assert_is_a_store(self, server: Server) -> None:
        with server.connect() as client:
            self.assertEqual(client.ask('put@front[0]($client, 1, "tea")'), "stored(1)")
            self.assertEqual(client.ask_json("front[0]", "get", "$client", 1), {"relation": "found", "values": [1, "tea"]})
            # The input that fails is dropped, and what the shared table had before is still there.
            client.send("half@front[0]($client, 7, 5)", "half@front[0]($client, 8, 4)")
            self.assertEqual(client.ask("get@front[0]($client, 1)"), 'found(1, "tea")')
            self.assertRegex(client.ask("half@front[0]($client, 7, 0)"), "error: `half` was dropped, .* divides by zero")
            self.assertEqual(client.ask("half@front[0]($client, 7, 9)"), "whole(7, 20)")
            self.assertEqual(client.ask("half@front[0]($client, 8, 9)"), "whole(8, 25)")


class CompiledTest(StoreCase):
    def test_a_run_compiles_once_and_has_a_profile(self) -> None:
        self.environment["XDG_CACHE_HOME"] = str(self.folder / "cache")
        for is_new in (True, False):
            run = self.start("run", VOTING, "--compiled", "--clients", 8, *BRIEF, "--json")
            self.assertEqual(run.finish(), 0, run.errors())
            self.assertEqual("Compiling" in run.errors(), is_new)
        self.assertEqual([path.suffix for path in (self.folder / "cache/perdix/modules").iterdir()], [".so"])
        self.assertTrue(run.json()["compiled"])
        point = run.json()["points"][0]
        self.assertEqual(point["unanswered"], 0)
        for node in point["profile"]["nodes"]:
            for rule in node["rules"]:
                self.assertGreater(rule["seconds"], 0, node["node"])
        self.assertGreater(min(rule["facts"] for rule in point["profile"]["nodes"][1]["rules"]), 0)

    def test_a_scenario_has_the_same_outputs_and_verdicts(self) -> None:
        words = ("run", SAMPLES / "two_phase_commit.ded", "--scenario")
        self.assertEqual(self.measure(*words, "--compiled"), self.measure(*words))

    def test_a_served_program_goes_on_after_an_input_that_fails(self) -> None:
        server = Server(self.launch(PERDIX, "serve", self.program, "--compiled", "--json"))
        self.assert_is_a_store(server)
        server.stop()

    def test_stored_failures_and_limits_are_judged_as_by_the_interpreter(self) -> None:
        self.program.write_text(TROUBLE)
        limits = ("--limit", "facts=1000", "--limit", "steps=1")
        server = Server(self.launch(PERDIX, "serve", self.program, "--compiled", "--json", *limits))
        with server.connect() as client:
            client.send("put@front[0]($client, 1, 5)", "put@front[0]($client, 1, 0)")
            server.await_note("skips each match on which the rule for `share` divides by zero")
            for _ in range(2):
                self.assertEqual(client.ask("get@back[0]($client, 1)"), "got(1, 20)")
            self.assertRegex(client.ask("flood@front[0]($client, 1001)"), "`number` gives more than 1000 facts")
            # Each message is within the limit, though all together are not.
            client.send("seek@front[0]($client, 40, 50000)")
            self.assertEqual({client.receive() for _ in range(40)}, {f"number({i})" for i in range(40)})
            client.send("seek@front[0]($client, 1, 2000000)")
            server.await_note("drops each `search` on which the rule for `number` looks at more than 1 million rows")
        server.stop()

    def test_a_fact_that_many_entries_add_counts_once_against_the_limit(self) -> None:
        self.program.write_text(OUTLET)
        found = self.measure("run", self.program, "--compiled", "--clients", 256, *BRIEF, "--limit", "facts=2000")
        self.assertEqual(found["points"][0]["unanswered"], 0)

    def test_a_missing_compiler_is_named(self) -> None:
        self.environment.pop("CXX", None)
        self.environment["PATH"] = str(self.scratch)
        for command in ("run", "serve"):
            self.assert_fails(self.start(command, VOTING, "--compiled"), r"apt install g\+\+", 2)
        self.environment["CXX"] = "/bin/false"
        self.assert_fails(self.start("run", VOTING, "--compiled"), "could not compile the program")

    def test_an_interrupted_build_leaves_nothing(self) -> None:
        self.environment["XDG_CACHE_HOME"] = str(self.folder / "cache")
        run = self.start("run", SAMPLES / "paxos.ded", "--compiled")
        wait_for("the compiler", lambda: len(self.leftovers()) > 2)
        run.process.send_signal(signal.SIGINT)
        self.assertEqual(run.finish(), -signal.SIGINT)
        self.assertEqual(list((self.folder / "cache/perdix/modules").iterdir()), [])


class ExportedTest(StoreCase):
    serve: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (folder / "store.ded").write_text(STORE)
        # The runtime is the same each time, so a cache that ignores the folder's name spares most of the build.
        launcher = ["-DCMAKE_CXX_COMPILER_LAUNCHER=ccache"] if shutil.which("ccache") else []
        environment = {**os.environ, "CCACHE_BASEDIR": str(folder), "CCACHE_NOHASHDIR": "1"}
        for words in (
            [str(PERDIX), "export", "store.ded", "--as", "cpp", "-o", "project"],
            ["cmake", "-S", "project", "-B", "build", "-G", "Ninja", *launcher],
            ["cmake", "--build", "build", "--parallel", str(len(os.sched_getaffinity(0)))],
        ):
            done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stdout + done.stderr
        cls.serve = folder / "build/serve"

    def setUp(self) -> None:
        super().setUp()
        self.addresses = Path(shutil.copy(self.serve.parents[1] / "project/addresses.example", self.folder))
        (self.folder / "secret").write_text("a secret with spaces\n")

    def launch_alone(self, data: str, *words: object, secret: str = "secret") -> Run:
        return self.launch(self.serve, "--addresses", self.addresses, "--secret-file", self.folder / secret, "--data", self.folder / data, *words)

    def launch_node(self, name: str) -> Run:
        return self.launch_alone(name, "--node", name)

    def stop(self, *all: Run) -> None:
        for run in all:
            run.process.send_signal(signal.SIGTERM)
            self.assertEqual(run.finish(), 0, run.errors())

    def test_it_needs_neither_qt_nor_the_solver(self) -> None:
        libraries = subprocess.run(["ldd", self.serve], capture_output=True, text=True, check=True).stdout
        self.assertIn("libcrypto", libraries)
        self.assertNotRegex(libraries, "Qt|z3|sqlite")

    def test_it_shares_a_data_folder_with_perdix(self) -> None:
        exported = (self.serve, "--data", self.folder / "data", "--json")
        server = Server(self.launch(*exported))
        self.assert_is_a_store(server)
        server.stop()

        server = Server(self.launch(PERDIX, "serve", self.program, *exported[1:]))
        with server.connect() as client:
            self.assertEqual(client.ask("get@front[0]($client, 1)"), 'found(1, "tea")')
            self.assertEqual(client.ask('put@front[0]($client, 2, "cake")'), "stored(2)")
        server.stop()

        server = Server(self.launch(*exported))
        os.kill(old := server.processes()["keeper[1]"], signal.SIGKILL)
        server.await_restart("keeper[1]", old)
        with server.connect() as client:
            self.assertEqual(client.ask("get@front[0]($client, 2)"), 'found(2, "cake")')
        server.stop()

    def test_each_process_can_be_started_and_lost_by_itself(self) -> None:
        nodes = {name: self.launch_node(name) for name in NODES}
        wait_for("a node to wait", lambda: "trying again" in nodes["front[0]"].errors())
        server = Server(self.launch_alone("gateway", "--json"))
        self.assertLessEqual({7100, 7101, 7102, 7103, 7104}, {port for _, port in runs.listeners()})
        self.assert_is_a_store(server)

        nodes["keeper[0]"].process.kill()
        nodes["keeper[0]"].finish()
        server.await_note(r"keeper\[0\] on 127.0.0.1 is lost")
        with server.connect() as client:
            self.assertEqual(client.ask("get@front[0]($client, 1)"), 'found(1, "tea")')
            nodes["keeper[0]"] = self.launch_node("keeper[0]")
            server.await_note(r"keeper\[0\] runs again")
            self.assertEqual(client.ask('put@front[0]($client, 2, "cake")'), "stored(2)")

        server.stop()
        server = Server(self.launch_alone("gateway", "--json"))
        with server.connect() as client:
            self.assertEqual(client.ask("get@front[0]($client, 2)"), 'found(2, "cake")')
        server.stop()

        # A gateway with a new folder would have the keepers begin new logs.
        gateway = self.launch_alone("new gateway")
        for name in ("keeper[0]", "keeper[1]"):
            self.assert_fails(nodes[name], "is from an earlier one", 2)
        self.assert_fails(gateway, "keeper.* is lost")
        self.stop(nodes["front[0]"])

    def test_a_node_with_another_secret_is_not_let_in(self) -> None:
        (self.folder / "other").write_text("another\n")
        gateway = self.launch_alone("gateway")
        wait_for("the gateway", lambda: 7101 in {port for _, port in runs.listeners()})
        node = self.launch_alone("node", "--node", "front[0]", secret="other")
        wait_for("a refusal", lambda: "no gateway with this secret" in node.errors())
        self.assertEqual(runs.nodes(), {})
        self.stop(node, gateway)

    def test_mistakes_in_the_addresses_are_explained(self) -> None:
        good = self.addresses.read_text()
        for text, message in (
            (good.replace("front[0]", "back[0]"), r"addresses.example:3:1: error: the program has no node `back\[0\]`"),
            (good + "front[0] 127.0.0.1:9", "has an address already"),
            (good.replace("7102", "7101"), "also takes the port after its own, and front.* cannot both listen"),
            (good.replace(":7102", ""), "expected a name, and then a host and a port"),
            (good.replace("keeper[1]", "# keeper[1]"), r"has no address for keeper\[1\]"),
        ):
            self.addresses.write_text(text)
            self.assert_fails(self.launch_alone("data"), message, 2)
        self.addresses.write_text(good)
        self.assert_fails(self.launch_node("nobody"), "has no node `nobody`", 2)
        self.assert_fails(self.launch(self.serve, "--addresses", self.addresses), "requires", 2)


if __name__ == "__main__":
    run_tests()
