#!/usr/bin/env python3
"""Time qgt from cold, beside a baseline command, and print a Markdown table.

    cargo build --release
    scripts/benchmark.py --baseline './price_search solve 9 95:94' frontier-8 sat-95-94

B is the baseline's wall time. Every time of a task includes verification. Needs a Unix system.
"""

import argparse
import json
import os
import platform
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Task:
    arguments: str
    status: str
    """The status that the run must end with."""
    rows: int = 0
    """How many exact rows a table must have."""
    target: float | None = None
    """The most time that it should take, in B."""
    scaling: bool = False
    """Whether it is also timed on one thread."""


TASKS = {
    "frontier-7": Task("frontier --k 7", "VERIFIED", rows=32),
    "threshold-9": Task("threshold --k 9", "VERIFIED", rows=10),
    "sat-95-94": Task("sat-solve K95,94 --k 9", "SOLVABLE", target=0.5),
    "solve-95-94": Task("solve K95,94 --k 9", "SOLVABLE"),
    "cell-9-5": Task("frontier --k 9 --m 5", "VERIFIED", rows=1, target=0.5),
    "cell-9-6": Task("frontier --k 9 --m 6", "VERIFIED", rows=1, target=0.5),
    "cell-10-5": Task("frontier --k 10 --m 5", "VERIFIED", rows=1, target=0.5),
    "cell-10-6": Task("frontier --k 10 --m 6", "VERIFIED", rows=1, target=0.5),
    "frontier-8": Task("frontier --k 8", "VERIFIED", rows=55, target=2, scaling=True),
    "threshold-10": Task("threshold --k 10", "VERIFIED", rows=11, target=10, scaling=True),
    "aigner": Task("solve F(64,63,57^2,42^4,22^7,8^15) --k 6", "UNSOLVABLE", target=2),
    "plan-million": Task("plan 1000000", "SOLVABLE", target=0.5),
    "refute-95-95": Task("solve K95,95 --k 9", "UNSOLVABLE", target=30),
}


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_bytes: int
    output: str


def measure(command: list[str], repeat: int) -> Timing:
    """The run with the median wall time. A command that fails ends the benchmark."""
    timings = []
    for _ in range(repeat):
        with tempfile.TemporaryFile("w+") as output:
            started = time.perf_counter()
            process = subprocess.Popen(command, stdout=output)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            timings.append(Timing(seconds, peak, output.read()))
        if process.returncode != 0:
            sys.exit(f"{shlex.join(command)} exited with {process.returncode}\n{timings[-1].output}")
    return sorted(timings, key=lambda timing: timing.seconds)[repeat // 2]


def duration(seconds: float, baseline: float | None) -> str:
    return f"{seconds:.2f} s" + (f" = {seconds / baseline:.2f} B" if baseline else "")


def time_task(task: Task, options: argparse.Namespace, baseline: float | None) -> list[str]:
    """The task's row of the table."""
    with tempfile.TemporaryDirectory() as scratch:
        certificate = Path(scratch, "proof.cert.zst")

        def run(arguments: list[str], threads: int) -> Timing:
            return measure([options.qgt, *arguments, "--json", "--threads", str(threads)], options.repeat)

        arguments = [*task.arguments.split(), "--cert", str(certificate)]
        timing = run(arguments, options.threads)
        report = json.loads(timing.output)
        exact_rows = sum(row["bound"] == "max" for row in report.get("rows", []))
        if (report["status"], exact_rows) != (task.status, task.rows):
            sys.exit(f"qgt {task.arguments} gave an unexpected answer: {timing.output}")
        size = certificate.stat().st_size
        verification = run(["verify", str(certificate)], options.threads)
        single = run(arguments, 1) if task.scaling and not options.no_scaling else None

    target = f"{task.target:g} B" if task.target else ""
    if task.target and baseline:
        target += ", met" if timing.seconds <= task.target * baseline else ", missed"
    return [
        f"`{task.arguments}`",
        duration(timing.seconds, baseline),
        target,
        f"{timing.peak_bytes / 1e6:.0f} MB",
        f"{single.seconds:.2f} s, {single.seconds / timing.seconds:.2f} times as long" if single else "",
        duration(verification.seconds, baseline),
        f"{size / 1e3:,.0f} kB",
    ]


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built = Path(__file__).resolve().parent.parent / "target/release/qgt"
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=f"default: all of {', '.join(TASKS)}")
    parser.add_argument("--baseline", metavar="COMMAND", help="the shell command whose wall time is B")
    parser.add_argument("--qgt", default=str(built), metavar="PATH", help="default: target/release/qgt")
    parser.add_argument("--threads", type=int, default=2, metavar="N", help="default: 2")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="report the median of N runs")
    parser.add_argument("--no-scaling", action="store_true", help="skip the runs on one thread")
    options = parser.parse_args()
    if unknown := [name for name in options.tasks if name not in TASKS]:
        parser.error(f"no task is named {unknown[0]}; choose from {', '.join(TASKS)}")
    if min(options.threads, options.repeat) < 1:
        parser.error("--threads and --repeat must be at least 1")
    if not os.access(options.qgt, os.X_OK):
        parser.error(f"{options.qgt} is not a program; run `cargo build --release`, or give --qgt")
    return options


def main() -> None:
    options = parse_options()
    print(f"{processor()}, {os.cpu_count()} logical processors, `--threads {options.threads}`.")
    baseline = None
    if options.baseline:
        timing = measure(["sh", "-c", options.baseline], options.repeat)
        baseline = timing.seconds
        print(f"B = {baseline:.2f} s, in {timing.peak_bytes / 1e6:.0f} MB.")
    print("\n| Task | Time | Target | Peak memory | One thread | `verify` alone | Certificate |")
    print("| --- |" + " ---: |" * 6, flush=True)
    for name in options.tasks or TASKS:
        print(f"| {' | '.join(time_task(TASKS[name], options, baseline))} |", flush=True)


if __name__ == "__main__":
    main()
