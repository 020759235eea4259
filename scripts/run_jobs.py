#!/usr/bin/env python3
"""Run the jobs that `qgt split` wrote on Dask, then merge their certificates.

Jobs, lemmas and certificates travel through Dask, so the workers need qgt but no shared disk.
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
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from distributed import Client, Event, LocalCluster, as_completed

LEMMAS = "lemmas.cert.zst"
UNKNOWN = 3
POLL_SECONDS = 1.0


class Outcome(NamedTuple):
    """What a worker sends back. There is no certificate if the job was cancelled or met a limit."""

    certificate: bytes | None = None
    strategy: bool = False
    reason: str = "cancelled"


def run_job(command: list[str], job: bytes, lemmas: bytes, stop_name: str) -> Outcome:
    """Runs on a worker. qgt ends when its standard input closes, so it cannot outlive the worker."""
    stop = Event(stop_name)
    if stop.is_set():
        return Outcome()
    with tempfile.TemporaryDirectory(prefix="qgt-job-") as name:
        directory = Path(name)
        (directory / LEMMAS).write_bytes(lemmas)
        (directory / "1.job").write_bytes(job)
        with (
            (directory / "report").open("wb") as report,
            (directory / "errors").open("wb") as errors,
            subprocess.Popen(
                [*command, "--json", "--watch-stdin", str(directory / "1.job")],
                stdin=subprocess.PIPE,
                stdout=report,
                stderr=errors,
            ) as process,
        ):
            while not has_ended(process):
                if stop.is_set():
                    process.kill()
                    return Outcome()
        if process.returncode not in (0, UNKNOWN):
            cause = (directory / "errors").read_text(errors="replace").strip()
            raise RuntimeError(f"qgt exited with {process.returncode}: {cause}")
        fields = json.loads((directory / "report").read_bytes())
        if process.returncode == UNKNOWN:
            return Outcome(reason=fields["reason"])
        return Outcome((directory / "1.cert.zst").read_bytes(), fields["strategy"], "done")


def has_ended(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def write_whole(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(content)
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


def run_all(client: Client, jobs: list[Path], options: argparse.Namespace) -> None:
    """Dask runs a lost worker's jobs again by itself, and `retries` covers a qgt that fails."""
    command = [options.worker_qgt or options.qgt, "job", "--threads", str(options.threads)]
    for flag, value in [("--time-limit", options.time_limit), ("--memory-limit", options.memory_limit)]:
        command += [flag, value] if value else []
    run = f"qgt-{uuid.uuid4().hex}"
    # A task, since scattered data would be lost with the worker that holds it.
    lemmas = client.submit(bytes, (options.directory / LEMMAS).read_bytes(), key=f"lemmas-{run}")
    pending = {
        client.submit(
            run_job,
            command,
            job.read_bytes(),
            lemmas,
            run,
            key=f"job-{job.stem}-{run}",
            retries=options.retries,
            priority=-rank,
        ): job
        for rank, job in enumerate(jobs)
    }
    try:
        for count, future in enumerate(as_completed(list(pending)), 1):
            job = pending.pop(future)
            if future.status == "error":
                say(f"{job}: failed: {future.exception()}")
                continue
            outcome: Outcome = future.result()
            future.release()
            if outcome.certificate is not None:
                write_whole(job.with_suffix(".cert.zst"), outcome.certificate)
            say(f"{job}: {outcome.reason} ({count} of {len(jobs)})")
            if outcome.strategy:
                say(f"found a strategy; cancelling {len(pending)} other jobs")
                break
    finally:
        if pending:
            Event(run, client).set()
            client.cancel(list(pending))


def merge_command(options: argparse.Namespace) -> list[str]:
    return [options.qgt, "merge", str(options.directory), *(["--cert", options.cert] if options.cert else [])]


def jobs_to_run(options: argparse.Namespace) -> list[Path]:
    """All of them at first. On a later run, merge says which are still needed."""
    jobs: list[Path] = sorted(options.directory.glob("*.job"), key=lambda job: (len(job.name), job.name))
    if not any(job.with_suffix(".cert.zst").exists() for job in jobs):
        return jobs
    merged = subprocess.run(
        [options.qgt, "merge", str(options.directory), "--json"], stdout=subprocess.PIPE, check=False
    )
    if merged.returncode not in (0, UNKNOWN):
        sys.exit(merged.returncode)
    return [Path(job) for job in json.loads(merged.stdout).get("missing", [])]


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("directory", type=Path, help="the directory that qgt split wrote")
    add("--cert", metavar="FILE", help="where to write the merged certificate")
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="a running Dask scheduler")
    cluster.add_argument(
        "--workers", type=positive, metavar="N", help="size of the local cluster [all cores]"
    )
    add("--threads", type=positive, default=1, metavar="N", help="threads of each job [1]")
    add("--retries", type=int, default=2, metavar="N", help="how often a failed job is run again [2]")
    add("--time-limit", metavar="SECONDS", help="limit for each job")
    add("--memory-limit", metavar="SIZE", help="limit for each job")
    add("--qgt", default="qgt", metavar="PATH", help="the program [qgt]")
    add("--worker-qgt", metavar="PATH", help="the program on the workers, if it is elsewhere there")
    options = parser.parse_args()
    if not (options.directory / "plan.json").is_file():
        parser.error(f"{options.directory} has no plan.json; give a directory that qgt split wrote")
    if shutil.which(options.qgt) is None:
        parser.error(f"cannot find {options.qgt}; install it, or pass --qgt PATH")
    if os.sep in options.qgt:
        options.qgt = str(Path(options.qgt).absolute())
    return options


def main() -> int:
    options = parse_options()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if jobs := jobs_to_run(options):
            with connect(options) as client:
                run_all(client, jobs, options)
        return subprocess.run(merge_command(options), check=False).returncode
    except KeyboardInterrupt:
        say("interrupted; the finished jobs are kept, and the same command resumes")
        return UNKNOWN
    except (OSError, CancelledError) as error:
        say(f"error: {error}")
        return 1


if __name__ == "__main__":
    sys.exit(main())
