#!/usr/bin/env python3
"""Draw the suites on which the search is tuned and judged, from a seed. Prints the text of a file.

    scripts/search/draw.py tuning --qgt RELEASE_2 > instances/search/tuning.tsv
    scripts/search/draw.py reporting --qgt RELEASE_2 > instances/search/reporting.tsv
    scripts/search/draw.py loose > instances/search/loose.tsv

A tight state has 1 to 8 parts, all wide or all thin, and 7 to 11 tests. The seed gives its shape and its
verdict. Its larger shores then move towards the boundary until the search takes from one to six processor
seconds, so the sizes depend on the machine. A loose state has up to 300 parts and 10 tests, and a load under
0.85.
"""

import argparse
import itertools
import json
import math
import random
import subprocess
from collections.abc import Iterator

from runs import BUILT, Instance, solve

LEAST_SECONDS, MOST_SECONDS = 1, 6
TIGHT_BUDGETS = list(range(7, 12))
#: The budget at which single parts next to the frontier take a few seconds.
CELL_BUDGET = 9
#: The steps of the bisection that looks for a size of the right difficulty.
BISECTIONS = 8
LOOSE_LOAD = 0.85
#: Single parts of the manual's headline results, and those below them, that no suite may hold.
HEADLINE_SHORES = {9: range(80, 96), 10: range(135, 166), 11: range(228, 283)}

#: For each part, its larger shore at scale 1 and its smaller shore.
Shape = list[tuple[float, int]]


def draw_shape(generator: random.Random, k: int, parts: int, is_thin: bool) -> Shape:
    """Parts that together have half as many pairs as there are answer words."""
    shares = [generator.uniform(0.3, 1) for _ in range(parts)]
    shape = []
    for share in shares:
        mass = 3**k / 2 * share / sum(shares)
        aspect = math.exp(generator.uniform(*map(math.log, (6, 40) if is_thin else (1, 4))))
        m = max(2, round(math.sqrt(mass / aspect)))
        shape.append((mass / m, m))
    return shape


def at_scale(shape: Shape, scale: float) -> str:
    parts = [(max(1, round(n * scale)), m) for n, m in shape]
    runs = [(part, len(list(equal))) for part, equal in itertools.groupby(parts)]
    return ",".join(f"{n}:{m}" + (f"^{count}" if count > 1 else "") for (n, m), count in runs)


def tighten(qgt: str, shape: Shape, k: int, verdict: str) -> Instance | None:
    """A size of the shape with this verdict, which is neither quick nor slow to decide."""
    quick, beyond = (0.6, 1.6) if verdict == "solvable" else (1.6, 0.6)
    tried = set()
    for _ in range(BISECTIONS):
        scale = (quick + beyond) / 2
        state = at_scale(shape, scale)
        if state in tried:
            break
        tried.add(state)
        run = solve(qgt, Instance(state, k), MOST_SECONDS)
        if run.verdict != verdict:
            beyond = scale
        elif run.seconds < LEAST_SECONDS:
            quick = scale
        else:
            return Instance(state, k, verdict)
    return None


def tight_states(qgt: str, generator: random.Random, are_cells: bool) -> Iterator[Instance]:
    budgets = [CELL_BUDGET] if are_cells else TIGHT_BUDGETS
    drawn: set[Instance] = set()
    for verdict, k in itertools.cycle(itertools.product(["solvable", "unsolvable"], budgets)):
        instance = None
        while not instance or instance in drawn:
            # With fewer parts, no state of seven or eight tests takes a second.
            parts = 1 if are_cells else generator.randint({7: 3, 8: 2}.get(k, 1), 8)
            shape = draw_shape(generator, k, parts, is_thin=generator.random() < 0.4)
            if parts > 1 or shape[0][1] not in HEADLINE_SHORES[k]:
                instance = tighten(qgt, shape, k, verdict)
        drawn.add(instance)
        yield instance


def load_of(qgt: str, state: str, k: int) -> float:
    command = [qgt, "bound", state, "--k", str(k), "--threads", "1", "--json"]
    load = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout).get("load")
    return math.inf if load is None else float(load)


def loose_states(qgt: str, generator: random.Random) -> Iterator[Instance]:
    while True:
        k = generator.randint(6, 10)
        parts = round(math.exp(generator.uniform(math.log(3), math.log(min(300, 3**k // 12)))))
        shape = draw_shape(generator, k, parts, is_thin=generator.random() < 0.3)
        if generator.random() < 0.5:
            kinds = generator.randint(1, 3)
            shape = sorted(shape[index % kinds] for index in range(parts))
        # Two in three lie just under the highest load.
        load = min(LOOSE_LOAD, generator.uniform(0.3, 1.95))
        light, heavy = 0.0, 2.0
        for _ in range(BISECTIONS - 2):
            scale = (light + heavy) / 2
            light, heavy = (
                (scale, heavy) if load_of(qgt, at_scale(shape, scale), k) < load else (light, scale)
            )
        if light:
            yield Instance(at_scale(shape, light), k, "solvable")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suite", choices=["tuning", "reporting", "loose"])
    parser.add_argument("--qgt", default=BUILT, metavar="PATH", help="default: target/release/qgt")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument("--count", type=int, metavar="N", help="default: 50 tight states, or 200 loose ones")
    parser.add_argument("--cells", action="store_true", help="draw only single parts of nine tests")
    options = parser.parse_args()
    generator = random.Random(f"{options.suite} {options.seed}")
    if options.suite == "loose":
        states, count = loose_states(options.qgt, generator), options.count or 200
    else:
        states, count = tight_states(options.qgt, generator, options.cells), options.count or 50
    flags = f"--seed {options.seed} --count {count}" + " --cells" * options.cells
    print(f"# Drawn by scripts/search/draw.py {options.suite} {flags}.\nstate\tk\tverdict")
    for instance in itertools.islice(states, count):
        print(instance.state, instance.k, instance.verdict, sep="\t", flush=True)


if __name__ == "__main__":
    main()
