"""The prover, and its life across threads and processes."""

from __future__ import annotations

import os
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial, reduce
from typing import Any, Literal, NamedTuple, Self, TypeVar

from . import _arguments, _native
from ._arguments import Path, optional, seconds, whole
from .certificate import Certificate
from .errors import Error, InputError
from .results import Bound, Cuts, Decision, Explanation, Outcome, Plan, Recorded, Table, Verification
from .state import State, StateLike, as_state
from .strategy import Strategy

T = TypeVar("T")
AnOutcome = TypeVar("AnOutcome", bound=Outcome)


@dataclass(frozen=True)
class Settings:
    """The checked arguments of a Prover, which the native module reads."""

    threads: int | None
    time_limit: float | None
    grace: float | None
    memory_limit: int | None
    store: str | None
    lemmas: list[str]
    cite_lemmas: bool
    built_in: bool
    encoding: str | None
    sat_depth: int | None
    parameters: dict[str, str]


class _Engine(NamedTuple):
    """What belongs to one process. A fork copies neither its threads nor the holder of its lock."""

    process: int
    lock: threading.RLock
    native: _native.Prover

    @staticmethod
    def start(settings: Settings) -> _Engine:
        return _Engine(os.getpid(), threading.RLock(), _native.Prover(settings))


class Prover:
    """Answers questions, each checked by the independent verifier, and keeps what it learns for the next.

    A question releases the GIL, and Ctrl-C stops it. Threads that share a prover take turns. In another
    process, forked or spawned, the prover starts from cold with the same options and without the store.

    Args:
        threads: The threads of the search and the verifier. The default is every core; one is deterministic.
        time_limit: The seconds that each question may search.
        grace: The seconds after that in which its bounds may be verified.
        memory_limit: The bytes by which the resident memory of the process may grow.
        store: A directory that keeps everything proved, and from which a later prover resumes.
        lemmas: Certificates, and folders of them, whose results the search may use.
        cite_lemmas: Whether certificates take those results as given, in place of copying their proofs.
        built_in: Whether the certificates that come with qgt may be used. What is used is verified again.
        encoding: With this or `sat_depth`, a SAT or ILP solver proposes tests, as in `qgt sat-solve`.
        sat_depth: That solver gets every subproblem with at most so many tests left.
        parameters: Values for parameters of the search, by the keys that `qgt options` lists.
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        time_limit: float | None = None,
        grace: float | None = None,
        memory_limit: int | None = None,
        store: Path | None = None,
        lemmas: Path | Iterable[Path] = (),
        cite_lemmas: bool = False,
        built_in: bool = False,
        encoding: Literal["cut", "count", "vertex", "ilp"] | None = None,
        sat_depth: int | None = None,
        parameters: Mapping[str, float | bool | str] | None = None,
    ) -> None:
        self._settings = Settings(
            threads=optional(threads, "threads", least=1, most=4096),
            time_limit=seconds(time_limit, "time_limit"),
            grace=seconds(grace, "grace"),
            memory_limit=optional(memory_limit, "memory_limit, in bytes,", least=2**20, most=2**60),
            store=None if store is None else _arguments.path(store),
            lemmas=_arguments.paths(lemmas),
            cite_lemmas=bool(cite_lemmas),
            built_in=bool(built_in),
            encoding=None if encoding is None else str(encoding),
            sat_depth=optional(sat_depth, "sat_depth"),
            parameters=_arguments.settings(parameters),
        )
        self._engine = _Engine.start(self._settings)
        self._is_closed = False

    def solve(self, state: StateLike, k: int | None = None) -> Decision:
        """Decides whether `k` tests always find the defective pair. Without `k` it is `least_budget`."""
        return _outcome(Decision, self._ask(_native.Prover.solve, as_state(state)._native, optional(k, "k")))

    def least_budget(self, state: StateLike) -> Decision:
        """Finds the fewest tests that suffice, as `k`."""
        return _outcome(Decision, self._ask(_native.Prover.solve, as_state(state)._native, None))

    def bound(self, state: StateLike, k: int) -> Bound:
        """Tries the bounds that refute a clique or a state with no long search."""
        return _outcome(Bound, self._ask(_native.Prover.bound, as_state(state)._native, whole(k, "k")))

    def plan(self, state: StateLike) -> Plan:
        """Finds a good strategy and a lower bound within seconds, for a clique or a state of any size."""
        return _outcome(Plan, self._ask(_native.Prover.plan, as_state(state)._native))

    def cuts(
        self, state: StateLike, k: int, *, all: bool = False, rejected: bool = False, limit: int | None = None
    ) -> Cuts:
        """Counts the first tests with which `k` tests in all suffice, and lists one of each class.

        `all` lists the symmetric tests too, and `rejected` those that fail. `limit` cuts each list short.
        """
        lists = bool(all), bool(rejected), optional(limit, "limit")
        return _outcome(Cuts, self._ask(_native.Prover.cuts, as_state(state)._native, whole(k, "k"), *lists))

    def explain(self, state: StateLike, k: int | None = None) -> Explanation:
        """Decides a state as `solve` does, and gives a reason that a person can check."""
        answer, text = self._ask(_native.Prover.explain, as_state(state)._native, optional(k, "k"))
        return _outcome(Explanation, answer, text=text)

    def explain_certificate(self, path: Path, step: int | None = None) -> Explanation:
        """Verifies a certificate, and gives the reasons for its conclusions or for one step."""
        question = _native.Prover.explain_certificate
        answer, text = self._ask(question, _arguments.path(path), optional(step, "step"))
        return _outcome(Explanation, answer, text=text)

    def frontier(
        self,
        k: int,
        m: int | range | None = None,
        *,
        beside: StateLike | None = None,
        within: int | None = None,
    ) -> Table:
        """Finds the largest n >= m with n:m solvable in `k` tests, for one m, a range of them, or all.

        `beside` are fixed parts that stand beside n:m, as with `qgt frontier --with`. With `within`, it stops
        once each upper bound is at most so many percent above the lower one.
        """
        if not isinstance(m, range):
            last = optional(m, "m", least=1)
            first = last or 1
        elif m and m.step == 1:
            first, last = whole(m[0], "m", least=1), whole(m[-1], "m")
        else:
            raise InputError(f"m must be a range of one or more consecutive shores, not {m}")
        fixed = None if beside is None else as_state(beside)._native
        arguments = whole(k, "k"), first, last, fixed, optional(within, "within")
        return _outcome(Table, self._ask(_native.Prover.frontier, *arguments))

    def threshold(self, k: int) -> Table:
        """Finds the most items that can be searched, for each number of tests from 0 to `k`."""
        return _outcome(Table, self._ask(_native.Prover.threshold, whole(k, "k")))

    def strategy(self, state: StateLike, k: int | None = None) -> Strategy:
        """A strategy of at most `k` tests, or else of as few as `plan` reaches.

        It raises InputError if the tests do not suffice, and UnknownError if a limit comes first.
        """
        state = as_state(state)
        return _strategy(self._ask(_native.Prover.strategy, state._native, optional(k, "k")), state)

    def read_strategy(self, path: Path, state: StateLike | None = None) -> Strategy:
        """Verifies a certificate or a tree. Returns its best strategy for `state`, or else its largest."""
        state = None if state is None else as_state(state)
        wanted = None if state is None else state._native
        return _strategy(self._ask(_native.Prover.read_strategy, _arguments.path(path), wanted), state)

    def verify(self, paths: Path | Iterable[Path]) -> Verification:
        """Checks certificates, folders of them and strategy trees, and links them to each other."""
        listed = _arguments.paths(paths)
        if not listed:
            raise InputError("there is no file to verify")
        return Verification._of(self._ask(_native.Prover.verify, listed))

    def cancel(self) -> None:
        """Stops the question that another thread is waiting for, as a time limit would."""
        if self._engine.process == os.getpid():
            self._engine.native.cancel()

    def close(self) -> None:
        """Frees the memory and the threads, and unlocks the store. Its answers stay usable."""
        if self._engine.process == os.getpid():
            with self._engine.lock:
                self._engine.native.close()
        self._is_closed = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Prover, **asdict(self._settings_elsewhere())), ()

    def _settings_elsewhere(self) -> Settings:
        if self._settings.store is not None:
            message = (
                f"the store {self._settings.store} serves one process, so this copy of the prover has none"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=4)
        return replace(self._settings, store=None)

    def _ask(self, question: Callable[..., T], *arguments: object) -> T:
        if self._is_closed:
            raise Error("the prover is closed")
        if self._engine.process != os.getpid():
            self._settings = self._settings_elsewhere()
            self._engine = _Engine.start(self._settings)
        _, lock, native = self._engine
        with lock:
            try:
                return question(native, *arguments)
            finally:
                for warning in native.take_warnings():
                    warnings.warn(warning, RuntimeWarning, stacklevel=3)


def lookup(state: StateLike, k: int | None = None) -> Recorded:
    """What the project's certificates and the published formulas record. It searches and verifies nothing."""
    return Recorded._of(_native.lookup(as_state(state)._native, optional(k, "k")))


def _outcome(
    kind: type[AnOutcome], answer: tuple[str, _native.Certificate | None], **others: object
) -> AnOutcome:
    text, proof = answer
    return kind._of(text, certificate=None if proof is None else Certificate(proof), **others)


def _strategy(native: _native.Strategy, state: State | None) -> Strategy:
    labels = None if state is None else state._labels
    return Strategy(native, labels or native.names(), partial(_reread, state))


def _reread(state: State | None, certificate: str, answers: Sequence[int]) -> Strategy:
    """Unpickles a strategy, which the verifier checks again."""
    with tempfile.TemporaryDirectory() as folder, Prover(threads=1) as prover:
        path = os.path.join(folder, "pickled.cert")
        with open(path, "wb") as file:
            file.write(certificate.encode())
        return reduce(Strategy.after, answers, prover.read_strategy(path, state))
