#!/usr/bin/env python3
"""Run the jobs that `qgt split` wrote on Dask, then merge their results.

Jobs, lemmas and results travel through Dask, so the workers need qgt but no shared disk.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from distributed import Client, Future, LocalCluster, as_completed, get_worker

LEMMAS = "lemmas.cert.zst"
UNKNOWN = 3
INTERRUPTED = "the run was interrupted"
POLL_SECONDS = 1.0
# A limit too short for any job would otherwise split without end.
MOST_SPLITS = 3


class Outcome(NamedTuple):
    """What a worker sends back. There are no files if the job was cancelled or met a limit."""

    files: dict[str, bytes]
    reason: str
    strategy: bool = False


def run_job(command: list[str], name: str, job: bytes, lemmas: bytes) -> Outcome:
    """Runs on a worker. qgt ends when its standard input closes, so it cannot outlive the worker."""
    # Dask clears its own directory after a worker that was killed.
    with tempfile.TemporaryDirectory(prefix="qgt-job-", dir=get_worker().local_directory) as scratch:
        directory = Path(scratch)
        (directory / LEMMAS).write_bytes(lemmas)
        (directory / name).write_bytes(job)
        with (
            (directory / "report").open("wb") as report,
            (directory / "errors").open("wb") as errors,
            subprocess.Popen(
                [*command, "--json", "--watch-stdin", str(directory / name)],
                stdin=subprocess.PIPE,
                stdout=report,
                stderr=errors,
            ) as process,
        ):
            while not has_ended(process):
                if not is_wanted():
                    process.kill()
                    return Outcome({}, "cancelled")
        if process.returncode not in (0, UNKNOWN):
            cause = (directory / "errors").read_text(errors="replace").strip()
            raise RuntimeError(f"qgt exited with {process.returncode}: {cause}")
        fields = json.loads((directory / "report").read_bytes())
        if process.returncode == UNKNOWN and fields["reason"] == INTERRUPTED:
            raise RuntimeError("a signal stopped qgt")
        if process.returncode == UNKNOWN:
            return Outcome({}, fields["reason"])
        written = [Path(fields[kind]["path"]) for kind in ("certificate", "receipt") if kind in fields]
        return Outcome({path.name: path.read_bytes() for path in written}, "done", fields["strategy"])


def has_ended(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True


def is_wanted() -> bool:
    """Whether a runner still waits for this worker thread's task.

    The scheduler cancels a runner's tasks when its connection closes, so this needs no last word from it.
    """
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is not None and task.state != "cancelled"


def say(message: str) -> None:
    # After a hangup there may be no terminal to write to.
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def write_whole(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def connect(options: argparse.Namespace) -> Iterator[Client]:
    with ExitStack() as stack:
        address = options.scheduler
        if address is None:
            cluster = LocalCluster(
                n_workers=options.workers or max(1, (os.cpu_count() or 1) // options.threads),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            )
            address = stack.enter_context(cluster).scheduler_address
        yield stack.enter_context(Client(address))


def flags(options: argparse.Namespace, *names: str) -> list[str]:
    """The options of these names that were given, as qgt takes them."""
    arguments = []
    for name in names:
        flag, value = f"--{name}", getattr(options, name.replace("-", "_"))
        if value is True:
            arguments.append(flag)
        elif value is not None and value is not False:
            for each in value if isinstance(value, list) else [value]:
                arguments += [flag, str(each)]
    return arguments


class Attempt(NamedTuple):
    """One try of a job. Jobs of lower rank start first."""

    job: Path
    rank: int
    failures: int = 0


class Batch:
    """Jobs on a cluster.

    Retries are counted here. Dask's own do not cover a task that it gives up after several workers have died.
    """

    def __init__(self, client: Client, options: argparse.Namespace) -> None:
        self.client = client
        self.options = options
        self.lemmas = self.send_lemmas()
        self.pending: dict[Future[Outcome], Attempt] = {}
        self.arriving = as_completed(loop=client.loop)
        self.submitted = 0

    def send_lemmas(self) -> Future[bytes]:
        """As a task, since scattered data would be lost with the worker that holds it."""
        lemmas = (self.options.directory / LEMMAS).read_bytes()
        return self.client.submit(bytes, lemmas, key=f"lemmas-{uuid.uuid4().hex}")

    def submit(self, attempt: Attempt) -> None:
        job, rank, failures = attempt
        if self.lemmas.status == "error":
            self.lemmas = self.send_lemmas()
        command = [self.options.worker_qgt or self.options.qgt, "job"]
        command += flags(self.options, "threads", "time-limit", "grace", "memory-limit", "receipts")
        future = self.client.submit(
            run_job,
            command,
            job.name,
            job.read_bytes(),
            self.lemmas,
            key=f"job-{job.stem}-{uuid.uuid4().hex}",
            priority=-rank,
            # Otherwise only jobs that are submitted together keep their order.
            fifo_timeout="100 days",
        )
        self.pending[future] = attempt
        self.arriving.add(future)
        self.submitted += failures == 0

    def collect(self) -> Iterator[Path]:
        """Writes each result as it arrives, and yields each job that has had its turn."""
        count = 0
        for future in self.arriving:
            job, rank, failures = self.pending.pop(future)
            error = future.exception()
            if error is not None and failures < self.options.retries:
                say(f"{job}: retry {failures + 1} of {self.options.retries}, after: {error}")
                self.submit(Attempt(job, rank, failures + 1))
                continue
            count += 1
            yield job
            if error is not None:
                say(f"{job}: failed: {error}")
                continue
            outcome: Outcome = future.result()
            future.release()
            for name, content in outcome.files.items():
                write_whole(job.with_name(name), content)
            say(f"{job}: {outcome.reason} ({count} of {self.submitted})")
            if outcome.strategy:
                say(f"found a strategy; cancelling {len(self.pending)} other jobs")
                return
            if "limit" in outcome.reason:
                for piece in self.split(job):
                    self.submit(Attempt(piece, rank))

    def split(self, job: Path) -> list[Path]:
        """The pieces of a job that has met a limit, if it is to be split and can be."""
        if self.options.split is None or job.stem.count("-") >= MOST_SPLITS:
            return []
        command = [self.options.qgt, "split", "--job", str(job), "--jobs", str(self.options.split), "--json"]
        command += flags(self.options, "threads", "receipts")
        ran = subprocess.run(command, stdout=subprocess.PIPE, check=False)
        if ran.returncode != 0:
            return []
        pieces = [Path(piece) for piece in json.loads(ran.stdout)["pieces"]]
        say(f"{job}: split into {len(pieces)}")
        return pieces


def run_all(jobs: list[Path], options: argparse.Namespace) -> set[Path]:
    """Returns the jobs that have had their turn, whatever came of it."""
    with connect(options) as client:
        batch = Batch(client, options)
        try:
            for rank, job in enumerate(jobs):
                batch.submit(Attempt(job, rank))
            return set(batch.collect())
        finally:
            client.cancel(list(batch.pending))


def missing_jobs(report: str) -> list[Path]:
    """The jobs that a report of status or merge lists."""
    prefix = "c missing: "
    return [Path(line.removeprefix(prefix)) for line in report.splitlines() if line.startswith(prefix)]


def ask(options: argparse.Namespace, command: str, *names: str) -> subprocess.CompletedProcess[str]:
    """Runs status or merge. If that fails it has said why, and the runner ends with its exit code."""
    arguments = [options.qgt, command, str(options.directory), *flags(options, *names)]
    ran = subprocess.run(arguments, stdout=subprocess.PIPE, text=True, check=False)
    if ran.returncode not in (0, UNKNOWN):
        sys.exit(ran.returncode)
    return ran


def run_campaign(options: argparse.Namespace) -> int:
    """status is quick but believes the results. merge verifies them, and so may name more jobs to run."""
    tried: set[Path] = set()
    merging = False
    while True:
        if merging:
            ran = ask(options, "merge", "cert", "lemmas", "cite-lemmas")
        else:
            ran = ask(options, "status", "lemmas", "sample", "seed")
        missing = missing_jobs(ran.stdout)
        if jobs := [job for job in missing if job not in tried]:
            tried |= run_all(jobs, options)
            merging = False
        elif merging or options.sample:
            print(ran.stdout, end="")
            return UNKNOWN if missing else ran.returncode
        else:
            merging = True


def at_least(least: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"must be at least {least}")
        return int(text)

    return number


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("directory", type=Path, help="the directory that qgt split wrote")
    add("--cert", metavar="FILE", help="where to write the merged certificate")
    add("--cite-lemmas", action="store_true", help="have it cite the results in place of copying them")
    add("--lemmas", action="append", metavar="PATH", help="the lemmas that split had, if they have moved")
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="a running Dask scheduler")
    cluster.add_argument(
        "--workers", type=at_least(1), metavar="N", help="size of the local cluster [all cores]"
    )
    add("--threads", type=at_least(1), default=1, metavar="N", help="threads of each job [1]")
    add("--retries", type=int, default=2, metavar="N", help="how often a failed job is run again [2]")
    add("--time-limit", metavar="SECONDS", help="limit for each job")
    add("--grace", metavar="SECONDS", help="time past that limit in which a job may verify its proof")
    add("--memory-limit", metavar="SIZE", help="limit for each job")
    add("--split", type=at_least(2), metavar="N", help="split a job that meets a limit into N pieces")
    add("--receipts", action="store_true", help="leave receipts, even if the job files do not ask for them")
    add(
        "--sample", type=int, metavar="N", help="run only N random jobs, with receipts, and estimate the cost"
    )
    add("--seed", metavar="N", help="the seed of that sample [0]")
    add("--qgt", default="qgt", metavar="PATH", help="the program [qgt]")
    add("--worker-qgt", metavar="PATH", help="the program on the workers, if it is elsewhere there")
    options = parser.parse_args()
    if not (options.directory / "plan.json").is_file():
        parser.error(f"{options.directory} has no plan.json; give a directory that qgt split wrote")
    if options.sample is not None and options.cert:
        parser.error("--sample does not merge, so it cannot write --cert")
    if shutil.which(options.qgt) is None:
        parser.error(f"cannot find {options.qgt}; install it, or pass --qgt PATH")
    if os.sep in options.qgt:
        options.qgt = str(Path(options.qgt).absolute())
    options.receipts |= options.sample is not None
    return options


def main() -> int:
    options = parse_options()
    for name in ("SIGTERM", "SIGHUP", "SIGQUIT"):
        # Windows has only the first, and nohup asks for SIGHUP to be ignored.
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)
    try:
        return run_campaign(options)
    except KeyboardInterrupt:
        say("interrupted; the finished jobs are kept, and the same command resumes")
        return UNKNOWN
    except (OSError, CancelledError) as error:
        say(f"error: {error}")
        return 1


if __name__ == "__main__":
    sys.exit(main())
