"""Suites of states, and timed runs of `qgt solve` on them. The other scripts of this folder share it."""

import json
import os
import resource
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILT = str(ROOT / "target/release/qgt")


@dataclass(frozen=True)
class Instance:
    state: str
    k: int
    verdict: str | None = None
    """`solvable` or `unsolvable`, if it is known."""


@dataclass(frozen=True)
class Run:
    verdict: str | None
    """None if the run met its cap."""
    seconds: float
    """Processor time, verification included."""
    wall_seconds: float


def read_suite(path: Path) -> list[Instance]:
    """The rows of a file that draw.py wrote."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeError) as error:
        sys.exit(f"cannot read {path}: {error}")
    instances = []
    for number, line in enumerate(lines, 1):
        match line.partition("#")[0].split():
            case [] | ["state", "k", "verdict"]:
                pass
            case [state, k, ("solvable" | "unsolvable") as verdict] if k.isdecimal():
                instances.append(Instance(state, int(k), verdict))
            case _:
                sys.exit(f"{path}, line {number}: expected a state, a number of tests and a verdict")
    return instances or sys.exit(f"{path} lists no state")


def solve(qgt: str, instance: Instance, cap: int, settings: Sequence[str] = (), threads: int = 1) -> Run:
    """Decides a state from cold, for at most `cap` processor seconds. A wrong verdict ends the script."""
    command = [qgt, "solve", instance.state, "--k", str(instance.k), "--threads", str(threads), "--json"]
    command += [word for setting in settings for word in ("-C", setting)]
    started = time.perf_counter()
    try:
        process = subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (cap, cap)),
        )
    except OSError as error:
        sys.exit(f"cannot start {qgt}: {error.strerror}; run `cargo build --release`, or give --qgt")
    assert process.stdout
    with process.stdout:
        output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    seconds, wall_seconds = usage.ru_utime + usage.ru_stime, time.perf_counter() - started
    if process.returncode in (-signal.SIGKILL, -signal.SIGXCPU):
        return Run(None, cap, wall_seconds)
    if process.returncode != 0:
        sys.exit(f"`{shlex.join(command)}` exited with {process.returncode}")
    verdict = json.loads(output)["status"].lower()
    if instance.verdict not in (None, verdict):
        sys.exit(f"{instance.state} in {instance.k} tests is {verdict}, and the suite says otherwise")
    return Run(verdict, seconds, wall_seconds)


def read_options(qgt: str) -> dict[str, str]:
    """The default of each parameter of the search."""
    listed = subprocess.run([qgt, "options", "--json"], stdout=subprocess.PIPE, check=True).stdout
    return {option["key"]: option["default"] for option in json.loads(listed)["options"]}
