"""`--launcher mpi`, against a real Open MPI on three hosts, which are network namespaces on one bridge."""

import os
import signal
from pathlib import Path

import launcher_checks
from runs import BRIEF, ENDLESS, VOTING, listeners
from sandbox import command, processes, run_tests, wait_for

HOSTS = {"ada": "10.77.0.2", "bea": "10.77.0.3", "cia": "10.77.0.4"}
FOLDER = Path("/run/hosts")
# Stands in for ssh. As there, the host gets none of the caller's environment.
AGENT = """#!/bin/sh
host=$(cat "$(dirname "$0")/$1")
shift
exec ip netns exec "$host" unshare --uts env -i PATH="$PATH" TMPDIR="$TMPDIR" sh -c "hostname $host; $*"
"""


class MpiTest(launcher_checks.LauncherChecks):
    program = "mpirun"
    package = "openmpi-bin"
    host = f"({'|'.join(HOSTS)})"
    launch = ["--launcher", "mpi", "--hostfile", FOLDER / "hostfile"] + [
        f"--launcher-option={word}"
        for word in f"--allow-run-as-root --map-by node --mca plm_rsh_agent {FOLDER}/agent".split()
    ]

    @classmethod
    def setUpClass(cls) -> None:
        command("ip", "link", "add", "switch", "type", "bridge")
        command("ip", "address", "add", "10.77.0.1/24", "dev", "switch")
        command("ip", "link", "set", "switch", "up")
        FOLDER.mkdir()
        for host, address in HOSTS.items():
            (FOLDER / address).write_text(host)
            command("ip", "netns", "add", host)
            command("ip", "link", "add", host, "type", "veth", "peer", "name", "wire", "netns", host)
            command("ip", "link", "set", host, "master", "switch", "up")
            command("ip", "-n", host, "address", "add", f"{address}/24", "dev", "wire")
            for device in ("wire", "lo"):
                command("ip", "-n", host, "link", "set", device, "up")
        wait_for("the bridge", lambda: "state UP" in command("ip", "link", "show", "switch"))
        # As Notepad would save it, which mpirun itself cannot read.
        lines = "".join(f"{address} slots=3\r\n" for address in HOSTS.values())
        (FOLDER / "hostfile").write_text(lines, encoding="utf-8-sig")
        (FOLDER / "agent").write_text(AGENT)
        (FOLDER / "agent").chmod(0o755)

    def test_the_nodes_span_the_hosts(self) -> None:
        found = self.measure("run", VOTING, "--clients", 8, *BRIEF)
        self.assertEqual(set(found["points"][0]["hosts"].values()), set(HOSTS))
        self.assertIn("on 3 hosts", " ".join(found["caveats"]))

    def test_no_node_is_bound_to_a_core_unless_the_user_says_so(self) -> None:
        # Open MPI 5 does this by default, and then fails on hosts that have more slots than cores.
        self.environment["OMPI_MCA_hwloc_base_binding_policy"] = "core"
        for options, cores in (("", len(os.sched_getaffinity(0))), ("--bind-to hwthread:overload-allowed", 1)):
            run = self.start("run", VOTING, *ENDLESS, *(f"--launcher-option={word}" for word in options.split()))
            self.assertEqual({len(os.sched_getaffinity(node.id)) for node in run.await_nodes().values()}, {cores})
            run.process.send_signal(signal.SIGINT)
            run.finish()
            self.assert_nothing_is_left()

    def test_the_controller_listens_at_one_address_and_nodes_are_in_their_namespaces(self) -> None:
        run = self.start("run", VOTING, *ENDLESS)
        networks = {os.readlink(f"/proc/{node.id}/ns/net") for node in run.await_nodes().values()}
        self.assertEqual(len(networks - {os.readlink("/proc/self/ns/net")}), len(HOSTS))
        # One for the nodes and one for their keepers. The rest are mpirun's.
        self.assertEqual([host for host, _ in listeners()].count("10.77.0.1"), 2)
        run.process.send_signal(signal.SIGINT)
        run.finish()

    def test_an_address_that_the_hosts_cannot_reach_is_reported(self) -> None:
        self.assert_fails(self.start("run", VOTING, *ENDLESS, "--address", "127.0.0.1"), r"no run answers at 127\.0\.0\.1")

    def test_a_host_that_falls_silent_is_named(self) -> None:
        run = self.start("run", VOTING, *ENDLESS, "--hang-after", 1)
        run.await_nodes()
        wait_for("the run to start", lambda: max(one.sockets() for one in processes() if one.words[1:2] == ["node"]) > 3)
        command("ip", "link", "set", "bea", "down")
        try:
            wait_for("the verdict", lambda: not [one for one in processes() if one.words[1:2] == ["keeper"]][1:])
        finally:
            command("ip", "link", "set", "bea", "up")
        self.assert_fails(run, r"node \w+\[\d\] on bea is lost: its host has not answered")


if __name__ == "__main__":
    run_tests()
