#!/usr/bin/env python3
"""Tune the parameters of the search with Optuna's CMA-ES, and print the settings that it ends at.

    pip install -r scripts/search/requirements.txt
    scripts/search/tune.py instances/search/tuning.tsv

A trial's value is the mean logarithm of its processor times, verification included. The time of one run is
partly luck, so many short trials teach more than a few long ones: each generation gets a few states of the
suite and a new seed, and the result is the mean of the last generations, not the luckiest trial. It starts
from the defaults. Needs Unix.
"""

import argparse
import math
import random
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import optuna
from optuna.distributions import BaseDistribution, FloatDistribution
from runs import BUILT, Instance, read_options, read_suite, solve

#: The keys that are tuned on a linear scale, with their ranges.
LINEAR = {
    "boundary": (0.94, 0.99),
    "boundary-slope": (0.0, 0.04),
    "heavy-load": (0.95, 1.0),
    "annealed-parts": (4, 12),
    "many-parts": (4, 9),
}
#: The same on a logarithmic scale.
LOGARITHMIC = {
    "first-rounds": (1, 32),
    "later-rounds": (4, 64),
    "step-per-test": (1.0, 2.5),
    "child-work": (0.4, 40),
    "child-work-per-test": (2, 8),
    "single-round-work": (2.5, 1000),
    "growth": (1.3, 7),
    "short-work": (25_000, 2_500_000),
    "long-work": (200_000, 20_000_000),
    "large-share": (1, 32),
    "small-share": (2, 128),
    "annealing-runs": (1, 12),
    "annealing-moves": (10, 1000),
    "annealing-head-start": (1, 100),
    "annealing-heat": (0.004, 0.4),
    "branch-lp-work": (20, 2000),
    "descents": (0.3, 20),
    "descents-per-test": (4, 100),
    "function-gain": (0.001, 0.03),
    "pool-size": (256, 8192),
}
SPACE: dict[str, BaseDistribution] = {
    key: FloatDistribution(low, high, log=key in LOGARITHMIC)
    for key, (low, high) in (LINEAR | LOGARITHMIC).items()
}
POPULATION = 12
#: The first standard deviation, as a share of each range.
SPREAD = 0.13
AVERAGED_GENERATIONS = 4


def settings_of(values: dict[str, float], defaults: dict[str, str]) -> list[str]:
    """A parameter whose default has no point is a whole number."""
    return [
        f"{key}={value:.4g}" if "." in defaults[key] else f"{key}={round(value)}"
        for key, value in values.items()
    ]


def centre(trials: list[optuna.trial.FrozenTrial]) -> dict[str, float]:
    return {
        key: (statistics.geometric_mean if key in LOGARITHMIC else statistics.mean)(
            [trial.params[key] for trial in trials]
        )
        for key in SPACE
    }


def batches(suite: list[Instance], size: int, generator: random.Random) -> Iterator[list[Instance]]:
    """Goes through the suite again and again, each time in a new order."""
    waiting: list[Instance] = []
    while True:
        if len(waiting) < size:
            waiting += generator.sample(suite, len(suite))
        yield waiting[:size]
        waiting = waiting[size:]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--qgt", default=BUILT, metavar="PATH", help="default: target/release/qgt")
    parser.add_argument("--generations", type=int, default=25, metavar="N", help="default: 25")
    parser.add_argument("--batch", type=int, default=10, metavar="N", help="states a generation; default: 10")
    parser.add_argument("--cap", type=int, default=5, metavar="SECONDS", help="of one run; default: 5")
    parser.add_argument("--jobs", type=int, default=2, metavar="N", help="runs at a time; default: 2")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: 1")
    options = parser.parse_args()
    if min(options.generations, options.batch, options.cap, options.jobs) < 1:
        parser.error("--generations, --batch, --cap and --jobs must be at least 1")
    return options


def main() -> None:
    options = parse_options()
    defaults, generator = read_options(options.qgt), random.Random(options.seed)
    suite = batches(read_suite(options.suite), options.batch, generator)

    def value_of(trial: optuna.Trial, batch: list[Instance], seed: int) -> float:
        settings = [*settings_of(trial.params, defaults), f"seed={seed}"]
        runs = [solve(options.qgt, instance, options.cap, settings) for instance in batch]
        # A stopped run would have taken longer.
        return statistics.mean(math.log(run.seconds * (1 if run.verdict else 2)) for run in runs)

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    start = {key: float(defaults[key]) for key in SPACE}
    sampler = optuna.samplers.CmaEsSampler(x0=start, sigma0=SPREAD, popsize=POPULATION, seed=options.seed)
    study = optuna.create_study(sampler=sampler)
    # The sampler learns the space from one finished trial, which belongs to no generation.
    study.add_trial(optuna.trial.create_trial(params=start, distributions=SPACE, value=0.0))
    for generation in range(1, options.generations + 1):
        batch, seed = next(suite), generator.randrange(1_000_000)
        trials = [study.ask(SPACE) for _ in range(POPULATION)]
        with ThreadPoolExecutor(options.jobs) as pool:
            values = list(pool.map(value_of, trials, [batch] * POPULATION, [seed] * POPULATION))
        for trial, value in zip(trials, values, strict=True):
            study.tell(trial, value)
        reached = ",".join(settings_of(centre(study.trials[-AVERAGED_GENERATIONS * POPULATION :]), defaults))
        print(
            f"generation {generation}, {math.exp(statistics.mean(values)):.2f} s: {reached}", file=sys.stderr
        )
    print(reached)


if __name__ == "__main__":
    main()
