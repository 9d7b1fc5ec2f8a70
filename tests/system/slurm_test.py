"""`--launcher slurm`, against a real Slurm of three nodes on loopback."""

import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path

import launcher_checks
from runs import BRIEF, ENDLESS, PERDIX, SAMPLES, VOTING
from sandbox import add_interface, command, run_tests, wait_for

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1
ReturnToService=2
EnforcePartLimits=ALL
StateSaveLocation={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/%n.pid
SlurmdSpoolDir={folder}/%n
NodeName=one NodeHostname=localhost NodeAddr=127.0.0.1 Port=7001 CPUs=4
NodeName=two NodeHostname=localhost NodeAddr=127.0.0.1 Port=7002 CPUs=4
NodeName=threaded NodeHostname=localhost NodeAddr=127.0.0.1 Port=7003 Sockets=1 CoresPerSocket=4 ThreadsPerCore=2
PartitionName=lab Nodes=one,two Default=YES
PartitionName=threads Nodes=threaded
PartitionName=closed Nodes=one,two State=DOWN
"""


def answer_of(*words: str) -> str:
    return subprocess.run(words, capture_output=True, text=True, check=False).stdout.strip()


class SlurmTest(launcher_checks.LauncherChecks):
    program = "srun"
    package = "slurm-client"
    host = "localhost"
    launch = ["--launcher", "slurm", "--address", "127.0.0.1"]

    @classmethod
    def setUpClass(cls) -> None:
        # Without one, Slurm cannot resolve even 127.0.0.1.
        add_interface()
        folder = Path(tempfile.mkdtemp(dir="/run"))
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder))
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        command("mungekey", "--create", f"--keyfile={folder}/munge.key")
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "log", "seed")]
        # The daemons end with the sandbox.
        command("munged", "--force", f"--socket={folder}/munge.socket", *files)
        command("slurmctld", "-L", folder / "slurmctld.log")
        for node in ("one", "two", "threaded"):
            command("slurmd", "-N", node, "-L", folder / f"{node}.log")
        wait_for("Slurm", lambda: answer_of("sinfo", "--noheader", "--partition=lab,threads", "--format=%D %t") == "3 idle")

    def assert_nothing_is_left(self) -> None:
        super().assert_nothing_is_left()
        wait_for("an empty queue", lambda: not command("squeue", "--noheader"))

    def allocation_for(self, *words: object, nodes: int = 4) -> list[str]:
        """The hardware threads that Slurm gives the run on each host, such as `one 0-2`."""
        run = self.start("run", VOTING, *ENDLESS, *words)
        run.await_nodes(nodes)
        job = command("scontrol", "--details", "show", "job", answer_of("squeue", "--noheader", "--format=%i"))
        run.process.send_signal(signal.SIGINT)
        run.finish()
        self.assert_nothing_is_left()
        return [" ".join(found) for found in re.findall(r" Nodes=(\S+) CPU_IDs=(\S+)", job)]

    def test_slowed_nodes_are_given_as_many_cores_as_their_shares_add_up_to(self) -> None:
        scaled = ["--recipe", SAMPLES / "voting.recipe"]
        self.assertEqual(self.allocation_for("--cpu-share", 0.25), ["one 0"])
        self.assertEqual(self.allocation_for(*scaled, "--cpu-share", 0.1, nodes=26), ["one 0-2"])
        self.assertEqual(self.allocation_for(*scaled, "--cpu-share", 0.2, nodes=26), ["one,two 0-2"])
        # There are no 13 cores to be had.
        self.assertEqual(self.allocation_for(*scaled, "--cpu-share", 0.5, nodes=26), ["one,two 0-3"])

    def test_the_user_may_choose_the_hosts(self) -> None:
        for option, expected in (("--nodelist=one,two", "one,two 0-1"), ("--nodes=2", "one,two 0-1"), ("--exclusive", "one 0-3")):
            self.assertEqual(self.allocation_for("--cpu-share", 0.5, f"--launcher-option={option}"), [expected])

    def test_a_node_is_given_a_core_and_not_a_hardware_thread(self) -> None:
        threads = "--launcher-option=--partition=threads"
        self.assertEqual(self.allocation_for(threads), ["threaded 0-7"])
        self.assertEqual(self.allocation_for(threads, "--cpu-share", 0.5), ["threaded 0-3"])

    def test_a_run_within_a_step_that_holds_all_cores_shares_them(self) -> None:
        for share in ("1", "0.5"):
            words = [PERDIX, "run", VOTING, "--clients", 2, *BRIEF, "--cpu-share", share, *self.launch]
            self.assertIn("Peak: ", command("srun", "--ntasks=1", "--cpus-per-task=4", *words))

    def test_a_job_that_waits_leaves_the_queue_with_its_controller(self) -> None:
        for stop in (signal.SIGINT, signal.SIGKILL):
            run = self.start("run", VOTING, *ENDLESS, "--launcher-option=--partition=closed")
            wait_for("the job", lambda: answer_of("squeue", "--noheader", "--format=%j %t") == "perdix PD")
            run.process.send_signal(stop)
            self.assertEqual(run.finish(), -stop)
            self.assert_nothing_is_left()

    def test_a_cancelled_job_ends_the_run(self) -> None:
        run = self.start("run", VOTING, *ENDLESS)
        run.await_nodes()
        command("scancel", "--name=perdix")
        self.assert_fails(run, r"node \w+\[\d\] on localhost (is lost|was killed by signal 15)")


if __name__ == "__main__":
    run_tests(needs_root=True)
