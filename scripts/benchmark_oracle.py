#!/usr/bin/env python3
"""Time random four-part states in six tests, asked one at a time, beside one batch. Prints a Markdown table.

    cargo build --release
    scripts/benchmark_oracle.py --release-2

The stream is asked as an oracle is: each line is written only after the last answer has been read. If the
Python package is installed, it is timed too. --release-2 builds that release from the git history, in
target/release-2. The target is twice the time of its batch. Every time includes verification. Needs Unix.
"""

import argparse
import importlib
import importlib.util
import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from benchmark import ROOT, build_release, processor

TESTS = 6
PARTS = 4
TARGET = 2.0


@dataclass(frozen=True)
class Timing:
    seconds: float
    processor_seconds: float
    verdicts: list[bool]


def random_states(count: int, seed: int, least_share: float) -> list[str]:
    """States with at least this share of 3^6 pairs, and no more than that. Counting settles none of them."""
    generator, words = random.Random(seed), 3**TESTS
    states: list[str] = []
    while len(states) < count:
        parts = [(generator.randint(1, 32), generator.randint(1, 16)) for _ in range(PARTS)]
        if least_share * words <= sum(n * m for n, m in parts) <= words:
            states.append(",".join(f"{n}:{m}" for n, m in parts))
    return states


def verdict(row: dict[str, object]) -> bool:
    if row["verdict"] not in ("solvable", "unsolvable"):
        sys.exit(f"a query was not answered: {row}")
    return row["verdict"] == "solvable"


def command(program: str, threads: int) -> list[str]:
    return [program, "solve", "--batch", "-", "--k", str(TESTS), "--json", "--threads", str(threads)]


def in_one_batch(program: str, states: list[str], threads: int) -> list[bool]:
    lines = "".join(f"{state} {TESTS}\n" for state in states)
    ran = subprocess.run(
        command(program, threads), input=lines, stdout=subprocess.PIPE, text=True, check=True
    )
    return [verdict(row) for row in json.loads(ran.stdout)["queries"]]


def by_stream(program: str, states: list[str], threads: int) -> list[bool]:
    verdicts = []
    arguments, pipe = [*command(program, threads), "--stream"], subprocess.PIPE
    with subprocess.Popen(arguments, stdin=pipe, stdout=pipe, text=True) as oracle:
        assert oracle.stdin and oracle.stdout
        for state in states:
            print(state, file=oracle.stdin, flush=True)
            verdicts.append(verdict(json.loads(oracle.stdout.readline())))
    return verdicts


def from_python(states: list[str], threads: int) -> list[bool]:
    prover = importlib.import_module("qgt").Prover(threads=threads)
    return [prover.solve(state, TESTS).solvable for state in states]


def measure(ask: Callable[[], list[bool]], repeat: int) -> Timing:
    """The run with the median wall time. Its processor time is that of this script and its children."""
    timings = []
    for _ in range(repeat):
        started, used = time.perf_counter(), sum(os.times()[:4])
        verdicts = ask()
        timings.append(Timing(time.perf_counter() - started, sum(os.times()[:4]) - used, verdicts))
    return sorted(timings, key=lambda timing: timing.seconds)[repeat // 2]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built = str(ROOT / "target/release/qgt")
    parser.add_argument("--qgt", default=built, metavar="PATH", help="default: target/release/qgt")
    parser.add_argument(
        "--release-2",
        nargs="?",
        const="",
        metavar="PATH",
        help="compare with release 2, built if no path is given",
    )
    parser.add_argument("--states", type=int, default=2000, metavar="N", help="default: 2000")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument(
        "--least-share",
        type=float,
        default=0.7,
        metavar="X",
        help="of 3^6, for the pairs of a state; default: 0.7",
    )
    parser.add_argument("--threads", type=int, default=2, metavar="N", help="default: 2")
    parser.add_argument(
        "--repeat", type=int, default=3, metavar="N", help="report the median of N runs; default: 3"
    )
    options = parser.parse_args()
    if min(options.states, options.threads, options.repeat) < 1 or not 0 <= options.least_share <= 1:
        parser.error("--states, --threads and --repeat must be at least 1, and --least-share from 0 to 1")
    for program in filter(None, [options.qgt, options.release_2]):
        if not os.access(program, os.X_OK):
            parser.error(f"{program} is not a program; run `cargo build --release`, or give another path")
    return options


def main() -> None:
    options = parse_options()
    states, threads = random_states(options.states, options.seed, options.least_share), options.threads
    ways: dict[str, Callable[[], list[bool]]] = {}
    if options.release_2 is not None:
        release_2 = options.release_2 or build_release(2)
        ways["One batch of release 2"] = partial(in_one_batch, release_2, states, threads)
    ways["One batch"] = partial(in_one_batch, options.qgt, states, threads)
    ways["`--stream`"] = partial(by_stream, options.qgt, states, threads)
    if importlib.util.find_spec("qgt"):
        ways["`Prover.solve` in Python"] = partial(from_python, states, threads)

    timings = {way: measure(ask, options.repeat) for way, ask in ways.items()}
    first = next(iter(timings.values()))
    print(f"{processor()}, {os.cpu_count()} logical processors, `--threads {threads}`.")
    print(f"{len(states)} states, of which {sum(first.verdicts)} are solvable.\n")
    print("| Asked by | Time | Processor time | Against the first row |\n| --- | ---: | ---: | ---: |")
    for way, timing in timings.items():
        if timing.verdicts != first.verdicts:
            sys.exit(f"{way} gave other verdicts")
        ratio = timing.seconds / first.seconds
        has_target = options.release_2 is not None and not way.startswith("One batch")
        remark = (", met" if ratio <= TARGET else ", missed") if has_target else ""
        print(f"| {way} | {timing.seconds:.2f} s | {timing.processor_seconds:.2f} s | {ratio:.2f}{remark} |")


if __name__ == "__main__":
    main()
