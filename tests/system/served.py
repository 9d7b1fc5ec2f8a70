"""Starts `perdix serve`, and talks to it as any client would."""

import json
import re
import signal
import socket
from types import TracebackType
from typing import Any

from runs import Run
from sandbox import PATIENCE, wait_for


class Client:
    def __init__(self, address: str) -> None:
        host, port = address.rsplit(":", 1)
        self.socket = socket.create_connection((host.strip("[]"), int(port)), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.unread = bytearray()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self.socket.close()

    def send(self, *lines: str) -> None:
        self.socket.settimeout(PATIENCE)
        self.socket.sendall("".join(line + "\n" for line in lines).encode())

    def receive(self, patience: float = PATIENCE) -> str:
        """Empty once the server has closed the connection. Raises TimeoutError."""
        self.socket.settimeout(patience)
        while (end := self.unread.find(b"\n")) < 0:
            if not (more := self.socket.recv(1 << 16)):
                return ""
            self.unread += more
        line = self.unread[:end].decode()
        del self.unread[: end + 1]
        return line

    def ask(self, line: str) -> str:
        self.send(line)
        return self.receive()

    def ask_json(self, to: str, relation: str, *values: object) -> Any:
        return json.loads(self.ask(json.dumps({"to": to, "relation": relation, "values": values})))


class Server:
    """The run must be `serve --json`."""

    def __init__(self, run: Run) -> None:
        def is_ready() -> bool:
            assert run.process.poll() is None, run.errors()
            return run.output.read_text().endswith("\n")

        wait_for("the server", is_ready)
        self.run = run
        self.address: str = run.json()["listening"]

    def connect(self) -> Client:
        return Client(self.address)

    def processes(self) -> dict[str, int]:
        """The latest of each node."""
        restarted = re.findall(r"node (\S+) runs again as process (\d+)", self.run.errors())
        return {**self.run.json()["nodes"], **{node: int(process) for node, process in restarted}}

    def await_restart(self, node: str, old: int) -> None:
        wait_for(f"the restart of {node}", lambda: self.processes()[node] != old)

    def await_note(self, pattern: str) -> None:
        wait_for(f"a note with `{pattern}`", lambda: re.search(pattern, self.run.errors()))

    def stop(self) -> None:
        self.run.process.send_signal(signal.SIGTERM)
        assert self.run.finish() == 0, self.run.errors()
