"""A machine of the test's own: its network has only loopback, and its mounts and processes end with it."""

import os
import subprocess
import sys
import time
import unittest
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

PATIENCE = 60
SKIPPED = 77
MARK = "PERDIX_TEST_SANDBOX"
Found = TypeVar("Found")


def command(*words: object) -> str:
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise AssertionError(f"{words} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def wait_for(what: str, look: Callable[[], Found | None]) -> Found:
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}")
        time.sleep(0.01)
    return found


@dataclass
class Process:
    id: int
    words: list[str]

    def sockets(self) -> int:
        try:
            return sum(os.readlink(entry).startswith("socket:") for entry in Path(f"/proc/{self.id}/fd").iterdir())
        except OSError:
            return 0


def processes() -> list[Process]:
    """Those that have not ended."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            line = (folder / "cmdline").read_text()
        except OSError:
            continue
        if line:
            found.append(Process(int(folder.name), line.rstrip("\0").split("\0")))
    return found


def add_interface() -> None:
    """One that is not loopback, and leads nowhere."""
    command("ip", "link", "add", "outer", "type", "veth", "peer", "name", "inner")
    command("ip", "address", "add", "10.77.0.1/24", "dev", "outer")
    for end in ("outer", "inner"):
        command("ip", "link", "set", end, "up")


def enter_sandbox(needs_root: bool) -> None:
    """Starts the script anew inside, and returns there."""
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    if MARK in os.environ:
        command("hostname", "localhost")
        command("ip", "link", "set", "lo", "up")
        command("mount", "-t", "tmpfs", "none", "/run")
        return
    is_root = os.geteuid() == 0
    enter = ["unshare", "--net", "--mount", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc"]
    enter += [] if is_root else ["--map-root-user"]
    if (needs_root and not is_root) or subprocess.run([*enter, "true"], check=False).returncode != 0:
        print("Skipped: this test must make namespaces, and may not. Run it as root.")
        sys.exit(1 if os.environ.get("CI") else SKIPPED)
    os.environ[MARK] = "yes"
    # The shell stays as process 1, and reaps orphans.
    os.execvp(enter[0], [*enter, "sh", "-c", '"$@"; exit $?', "sh", sys.executable, "-B", *sys.argv])


def run_tests(needs_root: bool = False) -> None:
    enter_sandbox(needs_root)
    unittest.main()
