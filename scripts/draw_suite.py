#!/usr/bin/env python3
"""Draw a suite of tight states for `qgt bench`, from a seed. Prints the text of its file.

    scripts/draw_suite.py > instances/drawn.tsv

For each number of tests there are four states. Each has up to two random parts, which together have at most
half of the pairs that so many tests can tell apart. Beside them stands n:m for a random m, with the largest
solvable n or, in every other state, the next. `qgt frontier --with` finds that n, and verifies both sides.
"""

import argparse
import itertools
import json
import random
import subprocess
from pathlib import Path

ROOT = Path(__file__).absolute().parent.parent
BUDGETS = range(4, 9)
#: The number of fixed parts in each state of one budget.
FIXED_PARTS = [1, 1, 2, 2]


def widest(qgt: str, k: int, m: int, fixed: str) -> int | None:
    """The largest n >= m such that k tests solve n:m beside the fixed parts."""
    command = [qgt, "frontier", "--k", str(k), "--m", str(m), "--with", fixed, "--json"]
    rows = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["rows"]
    return int(rows[0]["n"]) if rows else None


def draw(qgt: str, generator: random.Random, k: int, count: int, is_solvable: bool) -> str:
    side = round(3 ** (k / 2) / 2)
    while True:
        parts = [(generator.randint(side // 2, 2 * side), generator.randint(2, side)) for _ in range(count)]
        fixed, m = ",".join(f"{n}:{m}" for n, m in parts), generator.randint(2, side)
        if 2 * sum(n * m for n, m in parts) <= 3**k and (n := widest(qgt, k, m, fixed)):
            return f"{n + (not is_solvable)}:{m},{fixed}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built = str(ROOT / "target/release/qgt")
    parser.add_argument("--qgt", default=built, metavar="PATH", help="default: target/release/qgt")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: 1")
    options = parser.parse_args()
    generator = random.Random(options.seed)
    print(f"# Tight states that no encoding was tuned on, by scripts/draw_suite.py --seed {options.seed}.")
    print("state\tk\tverdict")
    for number, (k, count) in enumerate(itertools.product(BUDGETS, FIXED_PARTS)):
        is_solvable = number % 2 == 0
        state = draw(options.qgt, generator, k, count, is_solvable)
        print(state, k, "solvable" if is_solvable else "unsolvable", sep="\t", flush=True)


if __name__ == "__main__":
    main()
