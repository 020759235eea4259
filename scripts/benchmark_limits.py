#!/usr/bin/env python3
"""Measure how well qgt keeps its limits, and print a Markdown table.

    cargo build --release
    scripts/benchmark_limits.py

Every case is stopped three ways: by --time-limit, by SIGTERM and by --memory-limit. The targets are to
end within two seconds of the time limit or the signal, and to pass the memory limit by at most a tenth.
The exit code is 1 if one is missed.
"""

import argparse
import contextlib
import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

STOP_AFTER_SECONDS = 0.5
MOST_DELAY_SECONDS = 2.0
MOST_MEMORY_SHARE = 1.1
GIVE_UP_SECONDS = 120.0
ADDRESS_SPACE_BYTES = 8 << 30
"""Keeps a qgt that ignores its limits from taking the machine down. Only Linux enforces it."""
RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024

# `pipe` is a named pipe. It stalls, except under the memory limit, where it carries a line without end.
CASES = [
    "solve --batch pipe",
    "solve --graph pipe",
    "solve K5 --lemmas pipe",
    "sat-solve K5 --k 3 --lemmas pipe",
    "verify pipe",
    "plan 100 --lemmas pipe",
    "play pipe",
    "play --items pipe",
    "export pipe --format dot",
    "plot pipe",
    "embed F(2,1) --k 1 --lemmas pipe",
    "encode K3,2 --k 2 --encoding cut --lemmas pipe",
    "bench pipe",
    "bound K3,2 --k 2 --lemmas pipe",
    "frontier --k 3 --lemmas pipe",
    "threshold --k 3 --lemmas pipe",
    "results pipe",
    "lookup --from pipe",
    "recheck pipe",
    "evidence pipe --out proofs",
    "import pipe --cert out.cert",
    "split K6 --k 3 --out jobs --lemmas pipe",
    "job pipe",
    "merge .",
    "threshold --k 12 --store work",
    "sat-solve K16,16 --k 6 --encoding vertex --sat-depth 6",
    "encode K16,16 --k 6 --encoding vertex",
    "verify tables.cert",
]


@dataclass(frozen=True)
class Ended:
    seconds: float
    peak_bytes: int
    exit_code: int


def large_tables() -> str:
    """A few kilobytes whose price tables take gigabytes to check."""
    steps = [f"{cut + 1} price 11 stars {cut}" for cut in range(240)]
    steps.append("241 price 12 split - " + "+".join(f"256*{step + 1}" for step in range(240)))
    return "\n".join(["qgt-certificate 1", *steps, "242 no 12 4096:4096 price 241", "claim 242", "end 243\n"])


def flood(pipe: Path) -> None:
    with contextlib.suppress(BrokenPipeError), pipe.open("wb", buffering=0) as out:
        while True:
            out.write(b"7" * (1 << 16))


def run(command: list[str], *, floods: bool = False, signals: bool = False) -> Ended:
    """Runs the command in a fresh directory with the files that the cases name."""
    with tempfile.TemporaryDirectory() as scratch:
        pipe = Path(scratch, "pipe")
        os.mkfifo(pipe)
        Path(scratch, "plan.json").symlink_to(pipe)
        Path(scratch, "tables.cert").write_text(large_tables())
        if floods:
            threading.Thread(target=flood, args=[pipe], daemon=True).start()
        quiet = subprocess.DEVNULL
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=scratch, stdin=quiet, stdout=quiet, stderr=quiet)
        timers = [threading.Timer(GIVE_UP_SECONDS, os.kill, [process.pid, signal.SIGKILL])]
        if signals:
            timers.append(threading.Timer(STOP_AFTER_SECONDS, os.kill, [process.pid, signal.SIGTERM]))
        for timer in timers:
            timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        for timer in timers:
            timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        return Ended(seconds, usage.ru_maxrss * RSS_UNIT_BYTES, process.returncode)


def cell(figure: str, is_met: bool, ended: Ended) -> str:
    """A case may end by itself, or refuse its input, before the stop comes. It may not die of a signal."""
    other_exit = "" if ended.exit_code == 3 else f", exit {ended.exit_code}"
    return figure + other_exit + ("" if is_met and ended.exit_code >= 0 else ", missed")


def measure(case: str, options: argparse.Namespace) -> list[str]:
    """The case's row of the table."""
    command = [options.qgt, *case.split(), "--threads", str(options.threads)]
    row = [f"`{case}`"]
    for ended in [run([*command, "--time-limit", str(STOP_AFTER_SECONDS)]), run(command, signals=True)]:
        delay = max(0.0, ended.seconds - STOP_AFTER_SECONDS)
        row.append(cell(f"{delay:.2f} s", delay <= MOST_DELAY_SECONDS, ended))
    ended = run([*command, "--memory-limit", f"{options.mebibytes}M", "--time-limit", "30"], floods=True)
    share = ended.peak_bytes / (options.mebibytes << 20)
    return [*row, cell(f"{share:.0%}", share <= MOST_MEMORY_SHARE, ended)]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built = Path(__file__).resolve().parent.parent / "target/release/qgt"
    parser.add_argument("words", nargs="*", metavar="WORD", help="run only the cases that contain one")
    parser.add_argument("--qgt", default=str(built), metavar="PATH", help="default: target/release/qgt")
    parser.add_argument("--threads", type=int, default=2, metavar="N", help="default: 2")
    parser.add_argument("--mebibytes", type=int, default=64, metavar="N", help="memory limit; default: 64")
    options = parser.parse_args()
    if min(options.threads, options.mebibytes) < 1:
        parser.error("--threads and --mebibytes must be at least 1")
    if not os.access(options.qgt, os.X_OK):
        parser.error(f"{options.qgt} is not a program; run `cargo build --release`, or give --qgt")
    options.qgt = os.path.abspath(options.qgt)
    options.cases = [case for case in CASES if any(word in case for word in options.words or [""])]
    if not options.cases:
        parser.error("no case contains any of these words")
    return options


def main() -> None:
    options = parse_options()
    if sys.platform == "linux" and resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))
    print(f"| Case | After the time limit | After SIGTERM | Peak, of {options.mebibytes} MiB |")
    print("| --- |" + " ---: |" * 3, flush=True)
    is_missed = False
    for case in options.cases:
        row = " | ".join(measure(case, options))
        print(f"| {row} |", flush=True)
        is_missed |= "missed" in row
    sys.exit(int(is_missed))


if __name__ == "__main__":
    main()
