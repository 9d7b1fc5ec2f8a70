"""Rewritten Paxos, Raft and chain replication are linearizable stores, while their nodes are killed and paused."""

import contextlib
import itertools
import os
import random
import re
import signal
import threading
import time
import unittest
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import runs
from linearizability import Operation, keys_out_of_order
from runs import SAMPLES
from sandbox import run_tests, wait_for
from served import Client, Server

CLIENTS = 6
KEYS = 3
RETRY_AFTER = 0.2
ANSWERS_BETWEEN_FAULTS = 120

# The sample orders commands, and leaves their meaning open. Here a command's id names its key, and "" reads that.
PAXOS_STORE = f"""
.output found(id, value)
.output missing(id)
.output stored(id)
wrote(id % {KEYS}, s, value) :- executed(s, (_, id, value)), value != ""
wrote(id % {KEYS}, s, value) :- execute(s, (_, id, value)), value != ""
visible(s, max<version>) :- answer(s, (_, id, "")), wrote(id % {KEYS}, w, value), w < s, version = (w, value)
stored@client(id) :~ answer(_, (client, id, value)), value != ""
found@client(id, value) :~ answer(s, (client, id, "")), visible(s, (_, value))
missing@client(id) :~ answer(s, (client, id, "")), !visible(s, _)

.observer"""


@dataclass
class Store:
    program: str
    steps: list[str]
    # Each is paused and then killed, one after the other.
    victims: list[str]
    # The line for an id, a key, and the value to write or None to read.
    command: Callable[[int, int, str | None], str]


def put_or_get(writes_to: str, reads_from: str) -> Callable[[int, int, str | None], str]:
    def command(id: int, key: int, value: str | None) -> str:
        return f'put@{writes_to}($client, {id}, {key}, "{value}")' if value else f"get@{reads_from}($client, {id}, {key})"

    return command


def sample_with(name: str, old: str, new: str) -> str:
    text = (SAMPLES / name).read_text()
    assert text.count(old) == 1
    return text.replace(old, new)


PAXOS = Store(
    sample_with("paxos_durable.ded", "\n.observer", PAXOS_STORE),
    ["decouple proposer into decider: decision", "partition decider 2", "decouple acceptor into voter: p2b"],
    ["acceptor[0]", "proposer[0]", "replica[0]", "voter[1]", "decider[1][0]", "replica[2]"],
    lambda id, key, value: f'request@proposer(($client, {id}, "{value or ""}"))',
)
RAFT = Store(
    (SAMPLES / "raft.ded").read_text(),
    ["decouple server into appendSender using state-machine: resume previous sent entries due append"],
    ["server[0]", "appendSender[1]", "server[2]", "appendSender[0]", "server[1]", "appendSender[2]"],
    put_or_get("server", "server"),
)
CHAIN = Store(
    (SAMPLES / "chain_replication.ded").read_text(),
    ["decouple link into confirmer using functional: confirm", "decouple link into reader using state-machine: found missing"],
    ["link[1]", "link[0]", "reader[2]", "confirmer[1]", "link[2]"],
    put_or_get("link[0]", "link[2]"),
)
# The tail no longer has every write that was answered.
HASTY_CHAIN = Store(
    sample_with("chain_replication.ded", "apply(_, (client, id, _, _)), isTail()", "apply(_, (client, id, _, _)), isHead()"),
    CHAIN.steps,
    CHAIN.victims,
    CHAIN.command,
)


class Workload:
    """Each client has one command open, and sends it again until it is answered."""

    def __init__(self, server: Server, store: Store) -> None:
        self.server = server
        self.store = store
        self.history: list[Operation] = []
        self.ending = threading.Event()
        self.numbers = itertools.count(1)

    def answer_to(self, client: Client, id: int, line: str) -> re.Match[str] | None:
        while not self.ending.is_set():
            client.send(line)
            deadline = time.monotonic() + RETRY_AFTER
            with contextlib.suppress(TimeoutError):
                while (left := deadline - time.monotonic()) > 0:
                    if answer := re.fullmatch(rf'(?:stored|missing|found)\({id}(?:, "(.*)")?\)', client.receive(left)):
                        return answer
        return None

    def play(self, seed: int) -> None:
        dice = random.Random(seed)
        with self.server.connect() as client:
            while not self.ending.wait(dice.uniform(0, 0.01)):
                key = dice.randrange(KEYS)
                id = next(self.numbers) * KEYS + key
                value = f"v{id}" if dice.random() < 0.4 else None
                start = time.monotonic()
                if answer := self.answer_to(client, id, self.store.command(id, key, value)):
                    self.history.append(Operation(key, bool(value), value or answer[1], start, time.monotonic()))
                elif value:
                    self.history.append(Operation(key, True, value, start))

    def await_answers(self) -> None:
        wanted = len(self.history) + ANSWERS_BETWEEN_FAULTS
        wait_for("the store to answer", lambda: len(self.history) >= wanted)


class StoresTest(runs.RunCase):
    def history_of(self, store: Store) -> list[Operation]:
        (self.folder / "store.ded").write_text(store.program)
        server = Server(self.start("serve", "store.ded", "--json", *(f"--step={step}" for step in store.steps)))
        workload = Workload(server, store)
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(workload.play, seed) for seed in range(CLIENTS)]
            try:
                for node in store.victims:
                    workload.await_answers()
                    process = server.processes()[node]
                    os.kill(process, signal.SIGSTOP)
                    time.sleep(0.5)
                    os.kill(process, signal.SIGCONT)
                    workload.await_answers()
                    os.kill(process, signal.SIGKILL)
                    server.await_restart(node, process)
                workload.await_answers()
            finally:
                workload.ending.set()
            for client in clients:
                client.result()
        server.stop()
        self.assertGreater(len({one.value for one in workload.history if not one.is_write}), 50)
        return workload.history

    def test_paxos(self) -> None:
        self.assertEqual(keys_out_of_order(self.history_of(PAXOS)), [])

    def test_raft(self) -> None:
        self.assertEqual(keys_out_of_order(self.history_of(RAFT)), [])

    def test_chain_replication(self) -> None:
        self.assertEqual(keys_out_of_order(self.history_of(CHAIN)), [])

    def test_a_planted_stale_read_is_found(self) -> None:
        self.assertNotEqual(keys_out_of_order(self.history_of(HASTY_CHAIN)), [])


class CheckerTest(unittest.TestCase):
    def test_it_agrees_with_trying_every_order(self) -> None:
        def is_legal(order: tuple[Operation, ...]) -> bool:
            values: list[str | None] = [None]
            for one in order:
                values.append(one.value if one.is_write else values[-1])
            reads_right = all(one.value == value for one, value in zip(order, values[1:], strict=True))
            return reads_right and all(early.start <= late.end for early, late in itertools.combinations(order, 2))

        dice = random.Random(0)
        verdicts = []
        for _ in range(600):
            history = []
            for _ in range(dice.randint(1, 5)):
                start, is_write = dice.random(), dice.random() < 0.5
                end = float("inf") if is_write and dice.random() < 0.2 else start + dice.random() / 2
                history.append(Operation(0, is_write, dice.choice(("a", "b", None)[: 2 if is_write else 3]), start, end))
            verdicts.append(any(map(is_legal, itertools.permutations(history))))
            self.assertEqual(not keys_out_of_order(history), verdicts[-1], history)
        self.assertGreater(min(verdicts.count(True), verdicts.count(False)), 100)


if __name__ == "__main__":
    run_tests()
