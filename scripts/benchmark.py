#!/usr/bin/env python3
"""Time qgt from cold, beside a release or a baseline command, and print a Markdown table.

    cargo build --release
    scripts/benchmark.py --release-1 frontier-8 sat-95-94
    scripts/benchmark.py --release-1 hard loose

--release-N builds that release from the git history, in target/release-N. T is its time for threshold-10.
B is the wall time of the --baseline command. Every time of a task includes verification. Needs a Unix system.
"""

import argparse
import json
import os
import platform
import shlex
import statistics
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

GROUPS = {
    "hard": {
        "hard-95-95": Task("solve 95:95 --k 9", "UNSOLVABLE"),
        "hard-97-93": Task("solve 97:93 --k 9", "UNSOLVABLE"),
        "hard-113-80": Task("solve 113:80 --k 9", "UNSOLVABLE"),
        "hard-293-23": Task("solve 293:23 --k 9", "SOLVABLE"),
        "hard-111-81": Task("solve 111:81 --k 9", "SOLVABLE"),
        "hard-78-25": Task("solve 78:25,48:33,61:25 --k 8", "UNSOLVABLE"),
        "hard-83-30": Task("solve 83:30,51:26,55:22 --k 8", "UNSOLVABLE"),
        "hard-76-26": Task("solve 76:26,48:30,54:31 --k 8", "UNSOLVABLE"),
        "hard-192-136": Task("solve 192:136 --k 10", "SOLVABLE"),
        "hard-331": Task("solve K331 --k 11", "UNSOLVABLE"),
    },
    "loose": {
        "loose-500": Task("solve K500 --k 12", "SOLVABLE"),
        "loose-384": Task("solve K384 --k 11", "UNSOLVABLE"),
    },
}
"""Tasks that run only if they or their group are named. A run of these is stopped at the --cap."""

CAPPED_TASKS = {name: task for group in GROUPS.values() for name, task in group.items()}
ROOT = Path(__file__).resolve().parent.parent
RELEASES = {1: "0d0d833", 2: "fdc3e8c"}
UNKNOWN_EXIT_CODE = 3


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_bytes: int
    output: str
    is_stopped: bool


@dataclass(frozen=True)
class Result:
    timing: Timing
    certificate_bytes: int
    verification: Timing | None
    """None if the run was stopped."""


def measure(command: list[str], repeat: int) -> Timing:
    """The run with the median wall time. A command that fails, unless at a limit, ends the benchmark."""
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
            timings.append(Timing(seconds, peak, output.read(), process.returncode == UNKNOWN_EXIT_CODE))
        if process.returncode not in (0, UNKNOWN_EXIT_CODE):
            sys.exit(f"{shlex.join(command)} exited with {process.returncode}\n{timings[-1].output}")
    return sorted(timings, key=lambda timing: timing.seconds)[repeat // 2]


def duration(seconds: float, baseline: float | None) -> str:
    return f"{seconds:.2f} s" + (f" = {seconds / baseline:.2f} B" if baseline else "")


def build_release(number: int) -> str:
    commit = RELEASES[number]
    folder = ROOT / f"target/release-{number}"
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=False)
    if archive.returncode != 0:
        sys.exit(f"release {number} is commit {commit}, which needs a clone with the whole history")
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    build = ["cargo", "build", "--quiet", "--release", "--locked", "--target-dir", "target"]
    subprocess.run(build, cwd=folder, check=True)
    return str(folder / "target/release/qgt")


def run_task(
    program: str, task: Task, options: argparse.Namespace, threads: int, cap: float | None
) -> Result:
    """Runs a task, checks its answer, and verifies its certificate again. `cap` is in seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        certificate = Path(scratch, "proof.cert.zst")

        def run(arguments: list[str]) -> Timing:
            return measure([program, *arguments, "--json", "--threads", str(threads)], options.repeat)

        # Release 1 may take far longer to verify than to search, so the cap covers both.
        limits = ["--time-limit", f"{cap:.1f}", "--grace", "0.1"] if cap else []
        timing = run([*task.arguments.split(), "--cert", str(certificate), *limits])
        if timing.is_stopped and cap:
            return Result(timing, 0, None)
        report = json.loads(timing.output)
        exact_rows = sum(row["bound"] == "max" for row in report.get("rows", []))
        if task.status != report["status"] or exact_rows != task.rows:
            sys.exit(f"{program} {task.arguments} gave an unexpected answer: {timing.output}")
        return Result(timing, certificate.stat().st_size, run(["verify", str(certificate)]))


def result_cells(result: Result, baseline: float | None) -> tuple[str, str, str]:
    """The time, the time of `verify` alone, and the size of the certificate."""
    time_taken = duration(result.timing.seconds, baseline)
    if not result.verification:
        return f"stopped at {time_taken}", "", ""
    size = f"{result.certificate_bytes / 1e3:,.0f} kB"
    return time_taken, duration(result.verification.seconds, baseline), size


def task_cells(task: Task, result: Result, single: Result | None, baseline: float | None) -> list[str]:
    """The task's row of the table, without the release."""
    seconds = result.timing.seconds
    target = f"{task.target:g} B" if task.target else ""
    if task.target and baseline:
        target += ", met" if seconds <= task.target * baseline else ", missed"
    scaling = ""
    if single:
        scaling = f"{single.timing.seconds:.2f} s, {single.timing.seconds / seconds:.2f} times as long"
    time_taken, verification, size = result_cells(result, baseline)
    memory = f"{result.timing.peak_bytes / 1e6:.0f} MB"
    return [f"`{task.arguments}`", time_taken, target, memory, scaling, verification, size]


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built, names = ROOT / "target/release/qgt", [*TASKS, *GROUPS, *CAPPED_TASKS]
    on_request = f"on request: the groups {' and '.join(GROUPS)}, or their tasks {', '.join(CAPPED_TASKS)}"
    parser.add_argument(
        "tasks", nargs="*", metavar="TASK", help=f"default: all of {', '.join(TASKS)}\n{on_request}"
    )
    releases = parser.add_mutually_exclusive_group()
    for number in RELEASES:
        meaning = f"also time each task with release {number}"
        releases.add_argument(
            f"--release-{number}", dest="release", action="store_const", const=number, help=meaning
        )
    parser.add_argument(
        "--cap",
        type=int,
        default=200,
        metavar="N",
        help="with that, stop a task of a group at N T; default: 200",
    )
    parser.add_argument("--baseline", metavar="COMMAND", help="the shell command whose wall time is B")
    parser.add_argument("--qgt", default=str(built), metavar="PATH", help="default: target/release/qgt")
    parser.add_argument("--threads", type=int, default=2, metavar="N", help="default: 2")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="report the median of N runs")
    parser.add_argument("--no-scaling", action="store_true", help="skip the runs on one thread")
    options = parser.parse_args()
    if unknown := [name for name in options.tasks if name not in names]:
        parser.error(f"no task is named {unknown[0]}; choose from {', '.join(names)}")
    if min(options.threads, options.repeat, options.cap) < 1:
        parser.error("--threads, --repeat and --cap must be at least 1")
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
    headings = ["Time", "Target", "Peak memory", "One thread", "`verify` alone", "Certificate"]
    release, cap = None, None
    if options.release:
        release = build_release(options.release)
        unit = run_task(release, TASKS["threshold-10"], options, options.threads, None).timing.seconds
        cap = options.cap * unit
        print(f"T = {unit:.2f} s.")
        headings += [f"Release {options.release}", "Its `verify`", "Its certificate", "Speed-up"]
    print(f"\n| Task | {' | '.join(headings)} |")
    print("| --- |" + " ---: |" * len(headings), flush=True)

    speed_ups = []
    for name in [member for asked in options.tasks or TASKS for member in GROUPS.get(asked, [asked])]:
        task, limit = (TASKS[name], None) if name in TASKS else (CAPPED_TASKS[name], cap)
        result = run_task(options.qgt, task, options, options.threads, limit)
        is_scaled = task.scaling and not options.no_scaling
        single = run_task(options.qgt, task, options, 1, limit) if is_scaled else None
        cells = task_cells(task, result, single, baseline)
        if release:
            earlier = run_task(release, task, options, options.threads, limit)
            speed_ups.append(earlier.timing.seconds / result.timing.seconds)
            cells += [*result_cells(earlier, baseline), f"{speed_ups[-1]:.2f}"]
        print(f"| {' | '.join(cells)} |", flush=True)
    if speed_ups:
        print(f"\nThe geometric mean of the speed-ups is {statistics.geometric_mean(speed_ups):.2f}.")


if __name__ == "__main__":
    main()
