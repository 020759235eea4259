#!/usr/bin/env python3
"""Time a SAT solver on the DIMACS files that write-formulas.sh wrote, and check its answers. Prints CSV.

    scripts/time_formulas.py formulas --solver "cadical -q -n"

The solver gets each file as its last argument, and must exit with 10 for SAT and 20 for UNSAT. Times are
processor seconds. The exit code is 1 if an answer differs from the certified one. Needs Unix.
"""

import argparse
import csv
import os
import resource
import shlex
import signal
import subprocess
import sys
from pathlib import Path

ANSWERS = {10: "SAT", 20: "UNSAT", -signal.SIGXCPU: "UNKNOWN", -signal.SIGKILL: "UNKNOWN"}


def solve(command: list[str], cap: int) -> tuple[str, float]:
    """The answer of one run, and its processor time. A run that meets the cap has the cap for its time."""

    def set_limits() -> None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (cap, cap))

    try:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, preexec_fn=set_limits)
    except OSError as error:
        sys.exit(f"cannot start {command[0]}: {error.strerror}")
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in ANSWERS:
        sys.exit(f"`{shlex.join(command)}` exited with {process.returncode}, and not with 10 or 20")
    answer = ANSWERS[process.returncode]
    return answer, cap if answer == "UNKNOWN" else usage.ru_utime + usage.ru_stime


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="DIR", help="a folder with manifest.csv")
    parser.add_argument("--solver", default="cadical -q -n", metavar="COMMAND", help="default: %(default)s")
    parser.add_argument("--cap", type=int, default=300, metavar="SECONDS", help="default: %(default)s")
    options = parser.parse_args()
    if not (options.folder / "manifest.csv").is_file():
        parser.error(f"{options.folder} has no manifest.csv; write it with scripts/write-formulas.sh")
    if options.cap < 1:
        parser.error("--cap must be at least 1")
    return options


def main() -> None:
    options = parse_options()
    with open(options.folder / "manifest.csv", encoding="utf-8", newline="") as manifest:
        rows = [row for row in csv.DictReader(manifest) if ".cnf" in row["file"]]
    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(["file", "answer", "seconds"])
    for row in rows:
        command = [*shlex.split(options.solver), str(options.folder / row["file"])]
        answer, seconds = solve(command, options.cap)
        out.writerow([row["file"], answer, f"{seconds:.1f}"])
        sys.stdout.flush()
        if answer not in (row["answer"], "UNKNOWN"):
            sys.exit(f"{row['file']}: the solver says {answer}, and the certificate {row['answer']}")


if __name__ == "__main__":
    main()
