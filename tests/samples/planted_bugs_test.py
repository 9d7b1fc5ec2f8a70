"""The samples' properties find bugs that are planted in them, and find none in the samples as they are.

Every search is bounded by its number of states, so a slow machine gives the same verdicts.
"""

import functools
import json
import os
import re
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

PERDIX = Path(os.environ["PERDIX_BIN_DIR"]) / "perdix"
HERE = Path(__file__).resolve().parent
SAMPLES = HERE.parents[1] / "samples"
# These show what a rewrite must preserve, and are no whole protocols.
FRAGMENTS = {"paxos_acceptor", "paxos_uncoordinated"}

SAFETY, LIVENESS, DURABILITY = "safety", "liveness", "durability"

Command = tuple[str, ...]


def verify(options: str = "", states: int = 20_000) -> Command:
    return ("verify", "--seconds", "3600", "--states", str(states), *options.split())


def replay(schedule: str) -> Command:
    return ("simulate", "--schedule", str(HERE / "schedules" / f"{schedule}.schedule"))


@dataclass(frozen=True)
class Bug:
    kind: str
    what: str
    old: str
    new: str
    # The start of the name of a property that must break.
    breaks: str
    command: Command = verify()
    # Further inputs, which the unchanged sample gets too.
    scenario: str = ""


def unlogged(relation: str, breaks: str, command: Command) -> Bug:
    return Bug(DURABILITY, f"`{relation}` is not logged", f"\n.log {relation}\n", "\n", breaks, command)


RESTART = verify("--restarts 1")
QUIET_RESTART = verify("--restarts 1 --timer-firings 0", 50_000)
DROP = verify("--drops 1")

# The primary tells one replica of another request for slot 0, with the right tag.
LYING_PRIMARY = '.send prePrepare@replica[3](0, (client[0], 2, "jam"), 4773663907602502062)\n'

HASTY_READ = """
found@client(id, value) :~ newest(id, tag), seen(_, id, tag, value), open(client, id, "get", _, _), tag != (0, 0)
missing@client(id) :~ newest(id, (0, 0)), open(client, id, "get", _, _)
done(id) :- newest(id, _),"""

PAXOS_BUGS = [
    Bug(SAFETY, "the leader uses a slot again", "used(max<s>) :+ assigned(s, _)\n", "", "No slot gets two"),
    Bug(SAFETY, "a new leader ignores the logs", "recovered(s, command) :- elected(b),",
        "recovered(s, command) :- elected(b), b < 0,", "No slot gets two"),
    Bug(LIVENESS, "a decision that comes early is forgotten",
        "waiting(s, command) :+ waiting(s, command), !execute(s, command)\n", "", "Without faults, the replicas"),
]

BUGS = {
    "voting": [
        Bug(SAFETY, "two votes are enough", "payload, n), everyone(n)", "payload, n), n >= 2", "Nothing is decided"),
        Bug(LIVENESS, "votes are not kept", "id, payload), !unanimous(", "id, payload), unanimous(",
            "Without faults, every command"),
        Bug(LIVENESS, "the votes for all commands are dropped with those for one", "!unanimous(client, id, payload)",
            "!unanimous(_, _, _)", "Without faults, every command"),
    ],
    "kvs": [
        Bug(SAFETY, "two receipts make a certificate", "receipts), everyone(n)", "receipts), n >= 2", "No write gets"),
        Bug(LIVENESS, "an empty group is expected to have a count",
            "collisionCount(value, 0) :- genuine(_, _, value), !clashes(value, _)\n", "",
            "Without faults, every write"),
        Bug(LIVENESS, "receipts are not kept", ".persist acks", "", "Without faults, every write"),
    ],
    "two_phase_commit": [
        Bug(SAFETY, "a majority is enough", "turnout(client, id, payload, n), everyone(n)",
            "turnout(client, id, payload, n), n >= 2", "Nothing commits against"),
        Bug(LIVENESS, "a participant that objects is silent", "self(me), objects(me, payload)",
            "self(me), objects(me, payload), id < 0", "Without faults, every transaction"),
        unlogged("commitRecord", "Without faults, every transaction", replay("lost_commit")),
    ],
    "two_phase_commit_recovery": [
        Bug(SAFETY, "a participant in doubt gives up", ".persist ended\n",
            '.persist ended\nended(id, "abort") :- retry(), inDoubt(id)\n',
            "No transaction has both outcomes for the p"),
        Bug(LIVENESS, "nobody asks for a lost verdict", "retry(), inDoubt(id),", "retry(), inDoubt(id), id < 0,",
            "No participant stays", DROP),
        Bug(LIVENESS, "the coordinator waits for ever", "doomed(id) :- timeout(), overdue(id)\n", "",
            "Every transaction is answered", DROP),
        unlogged("decision", "No participant stays", verify("--restarts 1 --drops 1")),
        unlogged("open", "Every transaction is answered", RESTART),
        unlogged("inDoubt", "Every living participant", verify("--restarts 1 --drops 1")),
    ],
    "paxos": PAXOS_BUGS,
    "comp_paxos": PAXOS_BUGS,
    "paxos_durable": [
        Bug(SAFETY, "a command is executed in each of its slots", ", !executed(_, command)", "",
            "A command is executed"),
        Bug(LIVENESS, "requests are not held", "held(command) :+ held(command), !finished(command)\n", "",
            "Every request is answered", RESTART),
        Bug(DURABILITY, "ballot 0 is used again", ", !reborn()\n", "\n", "No slot gets two", QUIET_RESTART),
        unlogged("log", "An answered command", QUIET_RESTART),
    ],
    "pbft": [
        Bug(SAFETY, "one replica is a quorum", "quorum(2 * f + 1)", "quorum(f)", "Replicas never execute",
            ("simulate",), LYING_PRIMARY),
        Bug(LIVENESS, "a quorum is everyone", "quorum(2 * f + 1)", "quorum(3 * f + 1)", "Every request", DROP),
        Bug(LIVENESS, "prepares are not kept", "prepares(from, slot, order), !allPrepares(slot, order)",
            "prepares(from, slot, order), allPrepares(slot, order)", "Every request"),
    ],
    "raft": [
        Bug(SAFETY, "a server votes twice", "term(t), !voted(t, _),", "term(t),", "A term has at most"),
        Bug(SAFETY, "a candidate's log may be old", ", (theirTerm, theirs) >= (myTerm, mine)", "", "All servers apply"),
        Bug(SAFETY, "the leader commits alone", "copies(i, n), majority(q), n >= q,", "copies(i, _),",
            "An acknowledged write", verify("--timer-firings 1")),
        Bug(SAFETY, "a command is executed at each of its indexes", "!noop(command), !outcome(command, _)",
            "!noop(command)", "A command is executed"),
        Bug(SAFETY, "any server answers a read from its own store", "\n.observer\n",
            "missing@client(id) :~ get(client, id, key), !store(key, _, _)\n.observer\n", "A read sees the write"),
        Bug(LIVENESS, "a refusal is ignored", "resume(p, i) :- refused(p, t, i), leader(t)\n", "",
            "The living servers", DROP),
        Bug(LIVENESS, "commands are not held", "held(command) :+ held(command), !execute(_, command)\n", "",
            "Every write is answered"),
        unlogged("log", "An acknowledged write", RESTART),
        unlogged("voted", "A term has at most", verify("--restarts 1 --timer-firings 1", 100_000)),
    ],
    "abd": [
        Bug(SAFETY, "a read does not write back",
            "chosen(id, key, tag, value) :- newest(id, tag), seen(_, id, tag, value),", HASTY_READ,
            "A read sees no less", verify("--timer-firings 0", 100_000)),
        Bug(SAFETY, "one acknowledgement is enough", "ackCount(id, n), majority(q), n >= q", "ackCount(id, _)",
            "An acknowledged write"),
        Bug(LIVENESS, "an older value is not acknowledged", "update(p, id, _, tag, _), self(me)",
            "update(p, id, key, tag, _), !stale(key, tag), self(me)", "Every read is answered"),
        unlogged("cell", "An acknowledged write", RESTART),
    ],
    "chain_replication": [
        Bug(SAFETY, "every link answers reads", "get(client, id, key), isTail()", "get(client, id, key)",
            "A read sees no less"),
        Bug(SAFETY, "a write that is sent again is numbered again", ", !numbered(client, id, _)", "",
            "A write is applied"),
        Bug(LIVENESS, "a lost write is not passed on again", "retry(), unconfirmed(n, write),",
            "retry(), unconfirmed(n, write), n < 0,", "Every write is answered", DROP),
        unlogged("store", "Every living link", QUIET_RESTART),
        unlogged("unconfirmed", "Every write is answered", verify("--restarts 1 --drops 1")),
    ],
    "gossip_counter": [
        Bug(SAFETY, "a replica takes gossip for its own increments", "news(key, r, n) :- gossip(key, r, n)\n",
            "news(key, r, n) :- gossip(key, r, n)\nnews(key, me, n) :- gossip(key, _, n), self(me)\n",
            "No replica counts more"),
        Bug(SAFETY, "late gossip overwrites", "candidates(key, r, n) :- news(key, r, _), share(key, r, n)\n", "",
            "A replica never forgets"),
        Bug(LIVENESS, "the value is the greatest share", "total(key, sum<n>)", "total(key, max<n>)", "Every increment"),
        Bug(LIVENESS, "a replica gossips only its own share", "beat(), share(key, r, n),",
            "beat(), share(key, r, n), r == me,", "The living replicas", verify("--crashes 1 --drops 1")),
        unlogged("share", "A replica never forgets", RESTART),
    ],
}

# The nodes that clients know only relay. The table takes each command once, and may repeat its answers.
ONE_NODE_STORE = """
.component {component} 3
.input put(client, id, key, value)
.input get(client, id, key)
write@table[0](client, id, key, value) :~ put(client, id, key, value)
read@table[0](client, id, key) :~ get(client, id, key)

.component table
.output stored(id)
.output found(id, value)
.output missing(id)
latest(key, max<id>) :- write(_, id, key, _), !wrote(_, id)
cell(key, value) :+ latest(key, id), write(_, id, key, value)
cell(key, value) :+ cell(key, value), !latest(key, _)
wrote(client, id) :+ write(client, id, _, _)
saw(client, id, value) :+ read(client, id, key), cell(key, value)
missed(client, id) :+ read(client, id, key), !cell(key, _)
.persist wrote
.persist saw
.persist missed
stored@client(id) :~ wrote(client, id)
found@client(id, value) :~ saw(client, id, value)
missing@client(id) :~ missed(client, id)

.send put@{writer}(client[0], 2, 7, "tea")
.send put@{writer}(client[0], 1, 7, "cake") after stored(2)
.send get@{reader}(client[0], 3, 7)
.send get@{reader}(client[0], 4, 7) after stored(1)
"""


@dataclass(frozen=True)
class Verdict:
    status: int
    broken: list[str]
    said: str
    flaw: str | None


@functools.cache
def judge(command: Command, *programs: str) -> Verdict:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"program{number}.ded" for number in range(len(programs))]
        for path, text in zip(paths, programs, strict=True):
            path.write_text(text)
        done = subprocess.run([PERDIX, *command, *paths, "--json"], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1, 3) or not done.stdout:
        raise AssertionError(f"perdix exited with {done.returncode}:\n{done.stderr}")
    report = json.loads(done.stdout)
    broken = [one["name"] for one in report["properties"] if one["verdict"] == "broken"]
    return Verdict(done.returncode, broken, report.get("summary", done.stderr), report.get("flaw"))


def text_of(sample: str) -> str:
    return (SAMPLES / f"{sample}.ded").read_text()


class PlantedBugsTest(unittest.TestCase):
    def planted(self, text: str, old: str, new: str) -> str:
        self.assertEqual(text.count(old), 1, old)
        return text.replace(old, new)

    def find(self, bug: Bug, text: str) -> None:
        """Random schedules end at the first property that breaks, which may be another. So several seeds are tried."""
        for seed in range(10):
            command = (*bug.command, "--seed", str(seed))
            sound = judge(command, text)
            self.assertNotEqual(sound.status, 1, sound.said)
            wrong = judge(command, self.planted(text, bug.old, bug.new))
            if any(name.startswith(bug.breaks) for name in wrong.broken):
                self.assertEqual(wrong.status, 1)
                return
        self.fail(f"`{bug.breaks}` did not break. The last verdict was: {wrong.said}")

    def test_every_protocol_has_bugs_of_each_kind(self) -> None:
        self.assertEqual(set(BUGS), {path.stem for path in SAMPLES.glob("*.ded")} - FRAGMENTS)
        for sample, bugs in BUGS.items():
            with self.subTest(sample):
                kinds = {SAFETY, LIVENESS, DURABILITY} if "\n.log " in text_of(sample) else {SAFETY, LIVENESS}
                self.assertEqual({bug.kind for bug in bugs}, kinds)
                self.assertGreaterEqual(len(bugs), 3)

    def test_a_property_finds_each_bug_and_none_in_the_sample(self) -> None:
        for sample, bugs in BUGS.items():
            for bug in bugs:
                with self.subTest(sample, bug=bug.what):
                    self.find(bug, text_of(sample) + bug.scenario)

    def test_two_phase_commit_blocks_when_its_coordinator_dies(self) -> None:
        verdict = judge(verify("--crashes 1"), text_of("two_phase_commit_recovery"))
        self.assertEqual([name.split(".")[0] for name in verdict.broken], ["No participant stays in doubt"])
        self.assertIn("coordinator[0] crashes", verdict.said)

    def test_the_specification_tells_a_linearizable_register_from_a_hasty_one(self) -> None:
        specification, register = text_of("linearizability/register"), text_of("linearizability/primary_backup")
        self.assertEqual(judge(verify(), specification, register).status, 0)
        answer = "written@c(id) :~ write(id, _), client(c)\n"
        hasty = self.planted(register, "written@c(id) :~ copy(_, id, _), client(c)\n", "")
        hasty = self.planted(hasty, "\n.component backup", answer + "\n.component backup")
        self.assertEqual(judge(verify(), specification, hasty).flaw, "history")

    def test_the_stores_show_nothing_that_one_node_cannot(self) -> None:
        stores = [
            ("chain_replication", "link", "link[0]", "link[2]", ", !latest(key, _)", ""),
            ("abd", "proxy", "proxy[0]", "proxy[1]", "(n + 1, id), value)", "(1, id), value)"),
        ]
        for sample, component, writer, reader, old, new in stores:
            with self.subTest(sample):
                specification = ONE_NODE_STORE.format(component=component, writer=writer, reader=reader)
                # The properties are about the sample's own scenario.
                store = re.sub(r"^\.(never|sometimes) .*\n", "", text_of(sample), flags=re.MULTILINE)
                sound = judge(verify(), specification, store)
                self.assertNotEqual(sound.status, 1, sound.said)
                self.assertEqual(judge(verify(), specification, self.planted(store, old, new)).flaw, "history")


if __name__ == "__main__":
    unittest.main()
