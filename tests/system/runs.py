"""Starts `perdix`, finds its nodes, and sees to it that every test leaves nothing behind."""

import contextlib
import json
import os
import resource
import signal
import subprocess
import tempfile
import unittest
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from sandbox import PATIENCE, Process, processes, wait_for

PERDIX = Path(os.environ["PERDIX_BIN_DIR"]) / "perdix"
SAMPLES = Path(__file__).resolve().parents[2] / "samples"
VOTING = SAMPLES / "voting.ded"
VOTING_NODES = 4
# Two-phase commit writes logs.
COMMIT = SAMPLES / "two_phase_commit.ded"
ENDLESS = ["--clients", "2", "--seconds", "600"]
BRIEF = ["--seconds", "0.5", "--warmup", "0"]
# A fault that misses one load meets the next.
MANY_LOADS = ["--clients", ",".join(["1"] + ["2"] * 200), *BRIEF]


def nodes() -> dict[str, Process]:
    """By name, those that both listen and have reached the controller."""
    return {one.words[2]: one for one in processes() if one.words[1:2] == ["node"] and one.sockets() >= 2}


def listeners() -> list[tuple[str, int]]:
    """The address and the port of every TCP socket that listens."""
    found = []
    for table in Path("/proc/net").glob("tcp*"):
        for row in (line.split() for line in table.read_text().splitlines()[1:]):
            host, port = row[1].split(":")
            if row[3] == "0A":
                found.append((".".join(str(byte) for byte in bytes.fromhex(host)[::-1]), int(port, 16)))
    return found


def allow_descriptors(count: int) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, count), hard))


class Run:
    def __init__(self, words: Sequence[object], folder: Path, environment: dict[str, str]) -> None:
        self.output = folder / "output"
        self.log = folder / "errors"
        with self.output.open("w") as output, self.log.open("w") as log:
            self.process = subprocess.Popen(
                [str(word) for word in words],
                stdout=output,
                stderr=log,
                cwd=folder,
                env=environment,
                # The tests may themselves run as a background job, which ignores it.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    def errors(self) -> str:
        return self.log.read_text()

    def json(self) -> Any:
        return json.loads(self.output.read_text())

    def finish(self) -> int:
        return self.process.wait(PATIENCE)

    def await_nodes(self, count: int = VOTING_NODES) -> dict[str, Process]:
        def look() -> dict[str, Process] | None:
            assert self.process.poll() is None, self.errors()
            return found if len(found := nodes()) == count else None

        return wait_for("the nodes", look)

    def afflict(self, name: str, fault: Callable[[int], object]) -> None:
        """From the second of MANY_LOADS on, does this to each process of the node until the run ends."""

        def has_ended() -> bool:
            if "Measuring 2 clients" in self.errors() and (node := nodes().get(name)):
                with contextlib.suppress(ProcessLookupError):
                    fault(node.id)
            return self.process.poll() is not None

        wait_for("the run to end", has_ended)


class RunCase(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.scratch = self.folder / "scratch"
        self.scratch.mkdir()
        self.environment = {**os.environ, "TMPDIR": str(self.scratch)}
        self.bystanders = {one.id for one in processes()}
        self.addCleanup(self.kill_leftovers)

    def tearDown(self) -> None:
        self.assert_nothing_is_left()

    def leftovers(self) -> list[Process]:
        return [one for one in processes() if one.id not in self.bystanders]

    def kill_leftovers(self) -> None:
        # Only this test starts processes in its sandbox.
        for one in self.leftovers():
            with contextlib.suppress(ProcessLookupError):
                os.kill(one.id, signal.SIGKILL)

    def assert_nothing_is_left(self) -> None:
        # A process that is just starting can escape one look, and show in the next before it ends by itself.
        try:
            wait_for("the processes to end", lambda: not self.leftovers() and not self.leftovers())
        except AssertionError:
            self.assertEqual(self.leftovers(), [])
        self.assertEqual(list(self.scratch.rglob("*")), [])

    def start(self, *words: object) -> Run:
        return Run([PERDIX, *words], self.folder, self.environment)

    def measure(self, *words: object) -> Any:
        run = self.start(*words, "--json")
        self.assertEqual(run.finish(), 0, run.errors())
        return run.json()

    def assert_fails(self, run: Run, message: str, status: int = 1) -> None:
        self.assertEqual(run.finish(), status, run.errors())
        self.assertRegex(run.errors(), message)

    def assert_fails_and_keeps_points(self, run: Run, message: str) -> None:
        self.assert_fails(run, message)
        self.assertGreater(run.json()["points"][0]["throughput"], 0)

    def assert_secrets_are_on_no_command_line(self, holder: Process) -> None:
        variables = Path(f"/proc/{holder.id}/environ").read_text().split("\0")
        secrets = [entry.split()[-1] for entry in variables if entry.split("=")[0].endswith("_TICKET")]
        self.assertEqual({len(secret) for secret in secrets}, {32})
        lines = " ".join(word for one in processes() for word in one.words)
        self.assertEqual([secret for secret in secrets if secret in lines], [])
