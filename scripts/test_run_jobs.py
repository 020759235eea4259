"""Tests of run_jobs.py against a real Dask scheduler and two workers, all on 127.0.0.1.

QGT=target/debug/qgt python scripts/test_run_jobs.py
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path

import psutil

QGT = str(Path(os.environ["QGT"]).absolute())
RUNNER = str(Path(__file__).with_name("run_jobs.py").absolute())
PATIENCE_SECONDS = 600
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

# Stands for qgt on the workers. It notes its own id and its worker's, and waits for the test to open a gate.
GATED = """#!/bin/sh
touch "{home}/started-$$-$PPID"
while [ -e "{home}/gate" ]; do sleep 0.1; done
exec "{qgt}" "$@"
"""

FAILS_ONCE = """#!/bin/sh
mkdir "{home}/failed" 2>/dev/null && exit 1
exec "{qgt}" "$@"
"""


def wait_for(what: str, condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.1)


def is_running(pid: int) -> bool:
    try:
        return bool(psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


class RunJobs(unittest.TestCase):
    def setUp(self) -> None:
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def qgt(self, line: str) -> str:
        return subprocess.check_output([QGT, *line.split()], cwd=self.home, text=True)

    def start(self, *arguments: str, cwd: Path, output: str) -> subprocess.Popen[bytes]:
        with (self.home / output).open("ab") as log:
            process = subprocess.Popen([sys.executable, *arguments], cwd=cwd, stdout=log, stderr=log)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def start_cluster(self) -> tuple[str, list[subprocess.Popen[bytes]]]:
        """The workers run in a directory without the jobs."""
        away = self.home / "away"
        away.mkdir()
        card = away / "scheduler.json"
        dask = ["-m", "dask"]
        self.start(
            *dask,
            "scheduler",
            *LOOPBACK,
            "--port",
            "0",
            "--scheduler-file",
            str(card),
            cwd=away,
            output="dask.log",
        )
        wait_for("the scheduler", lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address: str = json.loads(card.read_text())["address"]
        worker = [*dask, "worker", address, *LOOPBACK, "--no-nanny", "--nthreads", "1"]
        workers = [self.start(*worker, cwd=away, output="dask.log") for _ in range(2)]
        wait_for("two workers", lambda: (self.home / "dask.log").read_text().count("Registered to") == 2)
        return address, workers

    def start_runner(self, wrapper: str, *arguments: str) -> subprocess.Popen[bytes]:
        path = self.home / "worker-qgt"
        path.write_text(wrapper.format(home=self.home, qgt=QGT))
        path.chmod(0o755)
        common = ["jobs", "--cert", "merged.cert", "--qgt", QGT, "--worker-qgt", str(path)]
        return self.start(RUNNER, *common, *arguments, cwd=self.home, output="runner.log")

    def finish(self, runner: subprocess.Popen[bytes]) -> str:
        code = runner.wait(PATIENCE_SECONDS)
        log = (self.home / "runner.log").read_text()
        self.assertEqual(code, 0, log)
        return log

    def started(self) -> dict[int, int]:
        """The worker of each process that was started for a job."""
        names = (path.name.split("-") for path in self.home.glob("started-*"))
        return {int(job): int(worker) for _, job, worker in names}

    def hold_two_jobs(self) -> tuple[subprocess.Popen[bytes], list[subprocess.Popen[bytes]]]:
        address, workers = self.start_cluster()
        (self.home / "gate").touch()
        runner = self.start_runner(GATED, "--scheduler", address)
        wait_for("each worker to hold a job", lambda: len(self.started()) == 2)
        return runner, workers

    def assert_no_job_runs(self) -> None:
        wait_for("every qgt to end", lambda: not any(map(is_running, self.started())))

    def test_a_killed_worker_loses_nothing(self) -> None:
        jobs = json.loads(self.qgt("split --frontier --k 6 --jobs 4 --out jobs --json"))["jobs"]
        runner, workers = self.hold_two_jobs()
        self.assertIn(workers[0].pid, self.started().values())
        workers[0].kill()
        workers[0].wait()
        (self.home / "gate").unlink()
        self.finish(runner)
        self.assertEqual(len(self.started()), jobs + 1)
        self.assertIn("n(6,19) = 19, n(6,m) has no cell for m >= 20", self.qgt("verify merged.cert"))
        self.assert_no_job_runs()

    def test_a_strategy_cancels_a_running_job(self) -> None:
        self.assertEqual(
            json.loads(self.qgt("split K38 --k 7 --jobs 1 --depth 1 --out jobs --json"))["jobs"], 1
        )
        # Nobody can finish this one.
        (self.home / "jobs/2.job").write_text("qgt-job 1\nfrontier 12 1 500\nend\n")
        runner, _ = self.hold_two_jobs()
        (self.home / "gate").unlink()
        self.assertIn("found a strategy", self.finish(runner))
        self.assertIn("K38 is solvable in 7 tests", self.qgt("verify merged.cert"))
        self.assert_no_job_runs()

    def test_the_local_cluster_retries_a_failure_and_resumes(self) -> None:
        self.qgt("split --frontier --k 4 --jobs 3 --out jobs")
        self.qgt("job jobs/1.job")
        (self.home / "jobs/2.cert.zst").write_text("damaged")
        log = self.finish(self.start_runner(FAILS_ONCE, "--workers", "1"))
        self.assertTrue((self.home / "failed").exists())
        self.assertNotIn("1.job", log)
        self.assertIn("n(4,1) = 16", self.qgt("verify merged.cert"))


if __name__ == "__main__":
    unittest.main()
