"""Nobody gets into a run without its secret, and a run writes only where it should."""

import contextlib
import random
import resource
import signal
import socket
import struct

from runs import BRIEF, COMMIT, ENDLESS, VOTING, VOTING_NODES, Run, RunCase, listeners
from sandbox import PATIENCE, add_interface, run_tests

HELLO = 2


def frame(kind: int, payload: bytes) -> bytes:
    return struct.pack("<II", len(payload), kind) + payload


class StrangersTest(RunCase):
    def start_voting(self) -> Run:
        run = self.start("run", VOTING, *ENDLESS, "--cpu-share", 0.1)
        self.nodes = run.await_nodes()
        return run

    def assert_undisturbed(self, run: Run) -> None:
        self.assertEqual(run.await_nodes(), self.nodes)
        run.process.send_signal(signal.SIGINT)
        self.assertEqual(run.finish(), -signal.SIGINT)
        self.assertNotIn("error", run.errors())

    def test_a_local_run_listens_on_loopback_alone_and_hides_its_secret(self) -> None:
        add_interface()
        run = self.start_voting()
        self.assertEqual([host for host, _ in listeners()], ["127.0.0.1"] * (VOTING_NODES + 1))
        self.assert_secrets_are_on_no_command_line(self.nodes["leader[0]"])
        self.assert_undisturbed(run)

    def test_wrong_bytes_close_that_connection_and_nothing_else(self) -> None:
        openings = [b"GET / HTTP/1.1\r\n\r\n", b"\xff" * 8, random.Random(1).randbytes(100_000), frame(0, b"row")]
        openings += [frame(HELLO, struct.pack("<III", sender, 0, 32) + bytes(32)) for sender in (0, 1, 2**32 - 1)]
        run = self.start_voting()
        for address in listeners():
            for opening in openings:
                with socket.create_connection(address, PATIENCE) as caller, contextlib.suppress(ConnectionError):
                    caller.sendall(opening)
                    self.assertEqual(caller.recv(1), b"")
        self.assert_undisturbed(run)

    def test_silent_callers_do_not_use_up_the_descriptors(self) -> None:
        run = self.start_voting()
        resource.prlimit(self.nodes["participant[0]"].id, resource.RLIMIT_NOFILE, (24, 24))
        for address in listeners():
            with contextlib.ExitStack() as stack:
                callers = [stack.enter_context(socket.create_connection(address, PATIENCE)) for _ in range(300)]
                self.assertEqual(callers[200].recv(1), b"")
                self.assertLess(max(node.sockets() for node in self.nodes.values()), 100)
        self.assert_undisturbed(run)

    def test_a_run_writes_nothing_but_its_logs_and_follows_no_link(self) -> None:
        logs = self.folder / "logs"
        logs.mkdir()
        precious = self.folder / "precious"
        precious.write_text("keep")
        (logs / "coordinator[0].log").symlink_to(precious)
        (logs / "participant[0].log").hardlink_to(precious)
        self.measure("run", COMMIT, "--clients", 1, *BRIEF, "--log-folder", "logs")
        self.assertEqual(precious.read_text(), "keep")
        self.assertEqual({one.name for one in self.folder.iterdir()}, {"logs", "precious", "scratch", "output", "errors"})
        self.assertEqual([log.stat().st_size > 4 and not log.is_symlink() for log in logs.iterdir()], [True] * 4)

    def test_a_program_cannot_name_a_path_for_its_log(self) -> None:
        for name in ("../out", '"../out"', "/tmp/out", "a/b"):
            (self.folder / "escape.ded").write_text(f".component {name}\nentry(1)\n.log entry\n")
            self.assert_fails(self.start("run", "escape.ded", "--scenario", "--log-folder", "logs"), "escape.ded:1", 2)


if __name__ == "__main__":
    run_tests()
