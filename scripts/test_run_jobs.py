"""Tests of run_jobs.py against a real Dask scheduler and two workers, all on 127.0.0.1.

QGT=target/debug/qgt python scripts/test_run_jobs.py
"""

from __future__ import annotations

import json
import os
import shutil
import signal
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

# Never ends by itself, and takes no processor time.
ENDLESS = """#!/bin/sh
touch "{home}/started-$$-$PPID"
exec cat
"""

# Lets job 1 through once the gate is open, and holds every other.
ONLY_THE_FIRST = """#!/bin/sh
case "$*" in */1.job)
    while [ -e "{home}/gate" ]; do sleep 0.1; done
    exec "{qgt}" "$@"
esac
touch "{home}/started-$$-$PPID"
exec cat
"""

# Lets the first three jobs through, and holds every other.
THREE_JOBS = """#!/bin/sh
for ticket in 1 2 3; do mkdir "{home}/ticket-$ticket" 2>/dev/null && exec "{qgt}" "$@"; done
touch "{home}/started-$$-$PPID"
exec cat
"""

# Job 1 meets its time limit, and its pieces do not.
FIRST_IS_LONG = """#!/bin/sh
case "$*" in */1.job) exec "{qgt}" "$@" --time-limit 0 ;; esac
exec "{qgt}" "$@"
"""

PLAIN = """#!/bin/sh
exec "{qgt}" "$@"
"""

FAILS_ONCE = """#!/bin/sh
mkdir "{home}/failed" 2>/dev/null && exit 1
exec "{qgt}" "$@"
"""

# Kills its worker the first four times, after which Dask gives a task up.
KILLS_FOUR_WORKERS = """#!/bin/sh
for ticket in 1 2 3 4; do mkdir "{home}/ticket-$ticket" 2>/dev/null && kill -KILL $PPID && exit; done
exec "{qgt}" "$@"
"""

# The first two times, qgt stops itself by SIGTERM, since its input is closed while its lemmas never come.
STOPPED_TWICE = """#!/bin/sh
for job; do :; done
for ticket in 1 2; do
    if mkdir "{home}/ticket-$ticket" 2>/dev/null; then
        lemmas=$(dirname "$job")/lemmas.cert.zst
        rm "$lemmas" && mkfifo "$lemmas" && exec "{qgt}" "$@" </dev/null
    fi
done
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

    def start_runner(
        self, wrapper: str, *arguments: str, target: str = "jobs --cert merged.cert"
    ) -> subprocess.Popen[bytes]:
        path = Path(tempfile.mkdtemp(dir=self.home)) / "worker-qgt"
        path.write_text(wrapper.format(home=self.home, qgt=QGT))
        path.chmod(0o755)
        (self.home / "runner.log").unlink(missing_ok=True)
        common = [*target.split(), "--qgt", QGT, "--worker-qgt", str(path)]
        return self.start(RUNNER, *common, *arguments, cwd=self.home, output="runner.log")

    def finish(self, runner: subprocess.Popen[bytes], expected: int = 0) -> str:
        code = runner.wait(PATIENCE_SECONDS)
        log = (self.home / "runner.log").read_text()
        self.assertEqual(code, expected, log)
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
        self.qgt("split K38 --k 7 --jobs 2 --depth 1 --receipts --out jobs")
        address, _ = self.start_cluster()
        (self.home / "gate").touch()
        runner = self.start_runner(ONLY_THE_FIRST, "--scheduler", address)
        wait_for("the second job", lambda: len(self.started()) == 1)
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

    def test_retries_hold_after_four_worker_deaths(self) -> None:
        self.qgt("split --frontier --k 4 --jobs 1 --out jobs")
        log = self.finish(self.start_runner(KILLS_FOUR_WORKERS, "--workers", "1", "--retries", "1"))
        self.assertIn("1.job: retry 1 of 1", log)
        self.assertIn("s VERIFIED", log)

    def test_a_job_that_a_signal_stops_is_retried_as_often_as_asked(self) -> None:
        self.qgt("split --frontier --k 4 --jobs 1 --out jobs")
        address, _ = self.start_cluster()
        log = self.finish(self.start_runner(STOPPED_TWICE, "--scheduler", address, "--retries", "0"), 3)
        self.assertIn("1.job: failed: a signal stopped qgt", log)
        self.assertFalse((self.home / "ticket-2").exists())
        log = self.finish(self.start_runner(STOPPED_TWICE, "--scheduler", address, "--retries", "1"))
        self.assertIn("1.job: retry 1 of 1, after: a signal stopped qgt", log)

    def test_a_result_that_only_the_verifier_can_fault_is_made_again(self) -> None:
        self.qgt("split --frontier --k 4 --m 2 --out jobs")
        forged = "qgt-certificate 1\n1 yes 4 9:2 edge\n2 no 4 10:2 mass\nfrontier 4 2 2 1 2\nend 3\n"
        (self.home / "jobs/1.cert.zst").write_text(forged)
        self.assertIn("s READY", self.qgt("status jobs"))
        self.assertIn("n(4,2) = 15", self.finish(self.start_runner(PLAIN, "--workers", "1")))

    def test_jobs_end_with_the_runner_however_it_ends(self) -> None:
        self.qgt("split --frontier --k 4 --jobs 3 --out jobs")
        address, _ = self.start_cluster()
        for rounds, number in enumerate([signal.SIGHUP, signal.SIGKILL], 1):
            runner = self.start_runner(ENDLESS, "--scheduler", address)
            wait_for("each worker to hold a job", lambda: len(self.started()) == 2 * rounds)  # noqa: B023
            runner.send_signal(number)
            self.finish(runner, 3 if number == signal.SIGHUP else -number)
            self.assert_no_job_runs()
        self.assertIn("s VERIFIED", self.finish(self.start_runner(PLAIN, "--scheduler", address)))

    def test_a_local_cluster_ends_with_a_killed_runner(self) -> None:
        self.qgt("split --frontier --k 4 --jobs 3 --out jobs")
        runner = self.start_runner(ENDLESS, "--workers", "1")
        wait_for("the worker to hold a job", lambda: len(self.started()) == 1)
        runner.kill()
        self.assert_no_job_runs()
        wait_for("the worker to end", lambda: not any(map(is_running, self.started().values())))

    def test_a_campaign_with_receipts_stops_moves_resumes_and_is_rechecked(self) -> None:
        (self.home / "first/lemmas").mkdir(parents=True)
        self.qgt("frontier --k 6 --cert first/lemmas/six.cert.zst")
        split = "split 70:13 --k 7 --lemmas first/lemmas --receipts --in-order --depth 1 --jobs 6"
        self.assertEqual(json.loads(self.qgt(f"{split} --out first/jobs --json"))["jobs"], 6)
        address, _ = self.start_cluster()

        runner = self.start_runner(THREE_JOBS, "--scheduler", address, target="first/jobs")
        wait_for("three receipts", lambda: len(list(self.home.glob("first/jobs/*.receipt"))) == 3)
        runner.terminate()
        self.finish(runner, 3)
        self.assert_no_job_runs()
        before = {path.name: path.read_bytes() for path in self.home.glob("first/jobs/*")}
        for content in before.values():
            self.assertNotIn(bytes(self.home), content)

        shutil.move(self.home / "first", self.home / "second")
        log = self.finish(self.start_runner(PLAIN, "--scheduler", address, target="second/jobs"))
        self.assertEqual(log.count(": done"), 3, log)
        self.assertIn("c checked, not stored: 70:13 is not solvable in 7 tests\n", log)
        self.assertTrue(log.endswith("s RECORDED\n"), log)
        for name, content in before.items():
            self.assertEqual((self.home / "second/jobs" / name).read_bytes(), content)
        self.assertEqual([path.name for path in self.home.glob("second/jobs/*.zst")], ["lemmas.cert.zst"])

        rechecked = json.loads(self.qgt("recheck second/jobs --sample 2 --keep proofs --json"))
        self.assertEqual([row["holds"] for row in rechecked["receipts"]], [True, True])
        self.assertIn("s VERIFIED", self.qgt("verify proofs second/jobs/lemmas.cert.zst second/lemmas"))

    def test_a_sample_gives_an_estimate_and_a_long_job_is_split(self) -> None:
        jobs = json.loads(self.qgt("split 70:13 --k 7 --depth 1 --out jobs --json"))["jobs"]
        self.assertGreater(jobs, 10)
        address, _ = self.start_cluster()
        log = self.finish(self.start_runner(PLAIN, "--scheduler", address, "--sample", "10", target="jobs"))
        self.assertEqual(log.count(": done"), 10, log)
        self.assertIn("estimate from a sample of 10", log)

        for receipt in self.home.glob("jobs/*.receipt"):
            receipt.unlink()
        log = self.finish(self.start_runner(FIRST_IS_LONG, "--scheduler", address, "--split", "2"))
        self.assertIn("jobs/1.job: split into", log)
        self.assertIn("70:13 is not solvable in 7 tests", self.qgt("verify merged.cert"))


if __name__ == "__main__":
    unittest.main()
