"""The candidate pairs that a question is about."""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, runtime_checkable

from . import _native
from ._arguments import whole
from .errors import InputError


@runtime_checkable
class Graph(Protocol):
    """What is used of a networkx graph."""

    @property
    def nodes(self) -> Iterable[Hashable]: ...
    @property
    def edges(self) -> Iterable[Sequence[Any]]: ...
    def is_directed(self) -> bool: ...


class State:
    """The pairs of items that may be the defective one. Questions also take what this constructor takes.

    That is the notation of the command line, such as "K38" or "16:12,17:10"; a number of items; a list of
    parts, such as [(16, 12), (17, 10)]; or a networkx graph, whose nodes are then the items. Otherwise the
    items are numbered from 0, shore after shore in the order written, unless `labels` names each of them.
    """

    def __init__(self, pairs: StateLike, labels: Iterable[Hashable] | None = None) -> None:
        # The test for a protocol is slow, and most states are strings or lists.
        if not isinstance(pairs, str | list) and isinstance(pairs, Graph):
            if pairs.is_directed():
                raise InputError("a pair of items has no direction; pass graph.to_undirected()")
            pairs = State._of_edges(pairs.edges, pairs.nodes)
        elif isinstance(pairs, Iterable) and type(pairs).__module__.startswith("networkx."):
            raise InputError("pass the graph itself, or its edges to State.from_edges")

        if isinstance(pairs, State):
            self._build(pairs._source, pairs._labels if labels is None else labels)
        elif isinstance(pairs, str):
            self._build(("parse", pairs), labels)
        elif isinstance(pairs, numbers.Integral):
            self._build(("parse", f"K{whole(pairs, 'a number of items')}"), labels)
        else:
            parts = [(whole(n, "a shore"), whole(m, "a shore")) for n, m in _pairs(pairs, "part")]
            self._build(("from_parts", parts), labels)

    @staticmethod
    def from_edges(edges: Iterable[Sequence[Hashable]]) -> State:
        """A graph whose edges are the candidate pairs. Its vertices may be any hashable values."""
        edges = _pairs(edges, "edge")
        return State._of_edges(edges, (vertex for edge in edges for vertex in edge))

    @staticmethod
    def _of_edges(edges: Iterable[Sequence[Any]], order: Iterable[Hashable]) -> State:
        """Numbers the vertices that have an edge in this order. An edge of a multigraph has a key too."""
        ends = [(edge[0], edge[1]) for edge in edges]
        try:
            used = {vertex for edge in ends for vertex in edge}
        except TypeError as error:
            raise InputError(f"a vertex must be hashable: {error}") from None
        labels = [vertex for vertex in dict.fromkeys(order) if vertex in used]
        index = {vertex: number for number, vertex in enumerate(labels)}
        for first, second in ends:
            if index[first] == index[second]:
                raise InputError(f"an edge joins {reprlib.repr(first)} to itself")
        return _restore(("from_edges", [(index[first], index[second]) for first, second in ends]), labels)

    def _build(self, source: tuple[str, Any], labels: Iterable[Hashable] | None) -> None:
        """`source` names a constructor of the native state, and holds its argument."""
        self._source = source
        self._labels: tuple[Hashable, ...] | None = None if labels is None else tuple(labels)
        self._native: _native.State = getattr(_native.State, source[0])(source[1])
        if self._labels is not None:
            # Certificates and drawings need distinct texts, which 1 and "1" have only by repr.
            names = [str(label) for label in self._labels]
            if "" in names or len(set(names)) < len(names):
                names = [repr(label) for label in self._labels]
            self._native = self._native.with_names(names)

    @property
    def items(self) -> int:
        """The number of items. A vertex without an edge is none."""
        return self._native.items()

    @property
    def pairs(self) -> int:
        """The number of candidate pairs."""
        return self._native.pairs()

    @property
    def labels(self) -> Sequence[Hashable]:
        """What a strategy calls the items."""
        return range(self.items) if self._labels is None else self._labels

    def __str__(self) -> str:
        return str(self._native)

    def __repr__(self) -> str:
        return f"State({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and (self._native, self._labels) == (other._native, other._labels)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._source, self._labels)


StateLike: TypeAlias = State | str | int | Iterable[Sequence[int]] | Graph


def as_state(pairs: StateLike) -> State:
    return pairs if isinstance(pairs, State) else State(pairs)


def _restore(source: tuple[str, Any], labels: Iterable[Hashable] | None) -> State:
    state = State.__new__(State)
    state._build(source, labels)
    return state


def _pairs(values: object, noun: str) -> list[tuple[Any, ...]]:
    # Of a dict only the keys would be seen, and networkx's views of edges are mappings too.
    is_dict = isinstance(values, Mapping) and not type(values).__module__.startswith("networkx.")
    if not isinstance(values, Iterable) or isinstance(values, str | bytes) or is_dict:
        raise InputError(f"expected a state or a list of {noun}s, not {reprlib.repr(values)}")
    pairs = []
    for place, value in enumerate(values):
        pair = tuple(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else ()
        if len(pair) != 2:
            shown = reprlib.repr(value)
            raise InputError(
                f"the {noun} at index {place} is {shown}; expected pairs, as in [(3, 2), (2, 1)]"
            )
        pairs.append(pair)
    return pairs
