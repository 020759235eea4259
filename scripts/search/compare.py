#!/usr/bin/env python3
"""Time the search on a suite, from cold and with verification, beside other programs or settings.

    scripts/search/compare.py instances/search/reporting.tsv --against RELEASE_2
    scripts/search/compare.py instances/search/reporting.tsv --ablate
    scripts/search/compare.py instances/search/loose.tsv --threads 2

Each state is put to all contenders in turn, so that a change in the machine's speed touches them alike. Times
are processor seconds, and a run that meets the cap counts as the cap. Needs Unix.
"""

import argparse
import statistics
import sys
from dataclasses import dataclass, field
from pathlib import Path

from runs import BUILT, Run, read_options, read_suite, solve


@dataclass
class Contender:
    name: str
    qgt: str
    settings: list[str]
    runs: list[Run] = field(default_factory=list)

    def mean(self) -> float:
        return statistics.geometric_mean(run.seconds for run in self.runs)

    def summary(self, reference: "Contender") -> str:
        stopped = sum(run.verdict is None for run in self.runs)
        slowest = max(run.wall_seconds for run in self.runs)
        ratio = self.mean() / reference.mean()
        return f"| {self.name} | {self.mean():.2f} s | {ratio:.2f} | {slowest:.2f} s | {stopped} |"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--qgt", default=BUILT, metavar="PATH", help="default: target/release/qgt")
    parser.add_argument("--against", action="append", default=[], metavar="PATH", help="another qgt")
    parser.add_argument(
        "--vary", action="append", default=[], metavar="KEY=VALUE,...", help="the same with these settings"
    )
    parser.add_argument("--ablate", action="store_true", help="the same with each mechanism off in turn")
    parser.add_argument("--threads", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument("--cap", type=int, default=20, metavar="SECONDS", help="default: 20")
    options = parser.parse_args()
    if min(options.threads, options.cap) < 1:
        parser.error("--threads and --cap must be at least 1")
    return options


def main() -> None:
    options = parse_options()
    varied = options.vary
    if options.ablate:
        varied += [f"{key}=off" for key, default in read_options(options.qgt).items() if default == "on"]
    contenders = [Contender("Defaults", options.qgt, [])]
    contenders += [Contender(f"`{settings}`", options.qgt, settings.split(",")) for settings in varied]
    contenders += [Contender(path, path, []) for path in options.against]
    for instance in read_suite(options.suite):
        for each in contenders:
            each.runs.append(solve(each.qgt, instance, options.cap, each.settings, options.threads))
        times = " ".join(f"{each.runs[-1].seconds:6.2f}" for each in contenders)
        print(f"{times}  {instance.verdict} in {instance.k}: {instance.state[:70]}", file=sys.stderr)
    print("| Contender | Geometric mean | Against the defaults | Longest wall time | Stopped |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for each in contenders:
        print(each.summary(contenders[0]))


if __name__ == "__main__":
    main()
