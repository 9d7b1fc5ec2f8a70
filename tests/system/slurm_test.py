"""`--launcher slurm`, against a real Slurm of two nodes on loopback."""

import os
import signal
import subprocess
import tempfile
from pathlib import Path

import launcher_checks
from runs import ENDLESS, VOTING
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
PartitionName=lab Nodes=ALL Default=YES
PartitionName=closed Nodes=ALL State=DOWN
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
        for node in ("one", "two"):
            command("slurmd", "-N", node, "-L", folder / f"{node}.log")
        wait_for("Slurm", lambda: answer_of("sinfo", "--noheader", "--partition=lab", "--format=%D %t") == "2 idle")

    def assert_nothing_is_left(self) -> None:
        super().assert_nothing_is_left()
        wait_for("an empty queue", lambda: not command("squeue", "--noheader"))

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
