"""Following a verified strategy, one test at a time."""

from __future__ import annotations

import json
import reprlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypedDict

from . import _native, certificate
from ._arguments import Path, optional, whole
from .errors import InputError

#: A notebook draws every level of a strategy of up to so many tests, and else only the first levels.
MOST_TESTS_DRAWN = 7
FIRST_LEVELS = 4


class AdderCode(TypedDict):
    """A zero-error feedback code for the binary adder channel. A word is a string of 0, 1 and 2."""

    messages: list[int]
    length: int
    rates: list[float]
    sum_rate: float
    #: For each sender, from the word heard so far to the messages that send 1 next.
    encoders: list[dict[str, list[int]]]
    #: From a whole word to the two messages.
    decoder: dict[str, list[int]]


class Strategy:
    """A verified strategy at some point of a search. It never changes: `after` returns a new one.

    Its drawings and exports are of the whole strategy, whatever has been answered.
    """

    def __init__(
        self,
        native: _native.Strategy,
        labels: Sequence[Any] | None,
        reread: Callable[[str, Sequence[int]], Strategy],
        answers: tuple[int, ...] = (),
    ) -> None:
        """`reread` makes it again from its certificate and its answers, for pickle."""
        self._native, self._labels, self._reread = native, labels, reread
        #: The answers so far.
        self.answers = answers

    @property
    def pool(self) -> list[Any]:
        """The items to test next. There are none once the search is over."""
        return self._labelled(self._native.pool())

    @property
    def found(self) -> tuple[Any, ...] | None:
        """The defective pair, once only one is left."""
        pair = self._native.found()
        return None if pair is None else tuple(self._labelled(pair))

    @property
    def tests_left(self) -> int:
        """The most tests that are still to come."""
        return self._native.tests_left()

    @property
    def pairs(self) -> int:
        """How many candidate pairs agree with the answers so far."""
        return self._native.pairs()

    def after(self, defectives: int) -> Strategy:
        """The strategy from there on, if the pool holds so many. It raises if no candidate pair agrees."""
        answer = whole(defectives, "the number of defectives in a pool", most=2)
        return Strategy(self._native.after(answer), self._labels, self._reread, (*self.answers, answer))

    @property
    def children(self) -> dict[int, Strategy]:
        """The strategy after each answer that some candidate pair gives."""
        children = {}
        for answer in range(3):
            with suppress(InputError):
                children[answer] = self.after(answer)
        return children

    def walk(self) -> Iterator[Strategy]:
        """This point of the search and every later one, depth first."""
        yield self
        for child in self.children.values():
            yield from child.walk()

    def play(self, test: Callable[[list[Any]], int]) -> tuple[Any, ...]:
        """Calls `test` on each pool for the number of defectives in it, and returns the defective pair."""
        if self.pairs == 0:
            raise InputError("the state has no pair to find")
        strategy = self
        while strategy.found is None:
            strategy = strategy.after(test(strategy.pool))
        return strategy.found

    def json(self, depth: int | None = None) -> str:
        """The tree of `qgt export --format json`, with at most `depth` tests on each branch."""
        return self._native.json(optional(depth, "depth", least=1))

    def svg(self, depth: int | None = None) -> str:
        """A drawing with at most `depth` levels."""
        return self._native.svg(optional(depth, "depth", least=1))

    def html(self) -> str:
        """One offline page in which to click through the tests."""
        return self._native.html()

    def adder_code(self) -> AdderCode:
        """The encoders, the decoder and the rates of a strategy for one biclique."""
        code: AdderCode = json.loads(self._native.adder_code())
        return code

    def save(self, path: Path) -> None:
        """Writes its certificate, which `Prover.read_strategy` and `qgt play` take."""
        certificate.write(self._native.certificate(), path)

    def _labelled(self, items: list[int]) -> list[Any]:
        return items if self._labels is None else [self._labels[item] for item in items]

    def _repr_svg_(self) -> str | None:
        if self.answers:
            return None  # In the middle of a search, the next pool says more.
        return self.svg(None if self.tests_left <= MOST_TESTS_DRAWN else FIRST_LEVELS)

    def __repr__(self) -> str:
        now = f"found={self.found}" if self.found else f"pool={reprlib.repr(self.pool)}"
        return f"Strategy(answers={self.answers}, pairs={self.pairs}, tests_left={self.tests_left}, {now})"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reread, (self._native.certificate(), self.answers)
