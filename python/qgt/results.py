"""What questions return. Each attribute is the field of that name in the JSON of the command."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple, NotRequired, Self, TypedDict

from . import _native
from .certificate import Certificate
from .errors import InputError, UnknownError


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    #: The whole of the JSON that the command prints with --json.
    data: dict[str, Any] = field(repr=False)

    @classmethod
    def _of(cls, text: str, /, **others: object) -> Self:
        data = json.loads(text)
        known = {name.name: data[name.name] for name in fields(cls) if name.name in data}
        return cls(data=data, **(known | others))


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome(Result):
    """How a question ended. A limit is no error: the status is then UNKNOWN, and `reason` says why."""

    status: Literal["SOLVABLE", "UNSOLVABLE", "VERIFIED", "NOT VERIFIED", "UNKNOWN"]
    reason: str | None = None
    #: What to try next, in the words of the command line.
    next: Sequence[str] = field(default=(), repr=False)
    #: The built-in certificates that the answer rests on.
    built_in: Sequence[str] = ()
    certificate: Certificate | None = field(default=None, repr=False)
    seconds: float = field(default=0.0, repr=False)

    @property
    def solvable(self) -> bool | None:
        """The verified verdict, or None if there is none."""
        return {"SOLVABLE": True, "UNSOLVABLE": False}.get(self.status)

    def __bool__(self) -> bool:
        """Whether it is solvable or verified. An open question raises, so that it is never taken for a no."""
        if self.status == "UNKNOWN":
            raise UnknownError(f"the question stays open: {self.reason or 'nothing decides it'}")
        return self.status in ("SOLVABLE", "VERIFIED")


@dataclass(frozen=True, kw_only=True, eq=False)
class Decision(Outcome):
    """The answer of `solve` and `least_budget`."""

    #: The number of tests that was asked about, or else the least that suffices.
    k: int | None = None
    #: Verified bounds on the least budget, if that was asked for or the question stays open.
    lower: int | None = None
    upper: int | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan(Decision):
    """The answer of `plan`, in which `k` is the number of tests of the best strategy."""

    optimal: bool
    #: A higher lower bound that certs/ records, and that this question did not verify.
    recorded_lower: int | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Bound(Outcome):
    """The answer of `bound`, which is UNKNOWN if no bound refutes the state."""

    refuted_by: list[str]
    load: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Explanation(Outcome):
    """The answer of `explain`. It prints as the reason in words."""

    k: int | None = None
    text: str

    def __repr__(self) -> str:
        return self.text.rstrip() or f"{self.status}: {self.reason}"


class Cut(NamedTuple):
    """A first test."""

    #: As the command line writes it: "9:3,4:4" takes 9 and 3 items from the first part of str(State(...)).
    test: str
    #: The states that the answers 0, 1 and 2 leave.
    children: list[str]
    #: The number of symmetric tests that it stands for, unless all are listed.
    size: int | None = None
    #: For a rejected test, an answer whose child is not solvable.
    fails: int | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Cuts(Outcome):
    """The answer of `cuts`. The counts are exact, or None if a limit came first."""

    #: The good first tests, with no symmetry taken out.
    count: int | None = None
    #: Their number up to symmetry.
    classes: int | None = None
    #: All first tests, good or not.
    total: int
    #: Whether the lists hold all that was asked for.
    complete: bool

    @property
    def cuts(self) -> list[Cut]:
        """The good first tests."""
        return [Cut(**cut) for cut in self.data["cuts"]]

    @property
    def rejected(self) -> list[Cut]:
        """The other tests, if they were asked for."""
        return [Cut(**cut) for cut in self.data.get("rejected", ())]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Both lists as flat rows, for pandas.DataFrame."""
        return [
            {"test": cut.test, "good": cut.fails is None, "size": cut.size, "fails": cut.fails}
            | {f"child_{answer}": child for answer, child in enumerate(cut.children)}
            for cut in self.cuts + self.rejected
        ]


class Row(TypedDict):
    """A verified value of n(k,m), or of A(k) without `m`. Unless `bound` is "max", it is only a bound."""

    k: int
    m: NotRequired[int]
    n: int
    bound: Literal["max", "lower", "upper"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Table(Outcome):
    """A frontier or the thresholds. pandas.DataFrame takes it or its rows, and a frontier draws itself."""

    rows: list[Row]
    #: The least m for which m:m is not solvable, if a frontier reaches it.
    excluded_diagonal: int | None = None

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Row:
        return self.rows[index]

    def svg(self) -> str:
        """The drawing of a frontier."""
        return plot(self).svg()

    def _repr_svg_(self) -> str | None:
        try:
            return self.svg()
        except InputError:
            return None  # There is no cell to draw, so a notebook shows the rows.


@dataclass(frozen=True)
class Figure:
    """A drawing that a notebook shows."""

    _text: str = field(repr=False)

    def svg(self) -> str:
        """The text of the drawing."""
        return self._text

    _repr_svg_ = svg


def plot(*tables: Table) -> Figure:
    """Draws several frontiers in one figure, with the steps of A(k) if the thresholds are among them."""
    if not all(isinstance(table, Table) for table in tables):
        raise InputError("plot takes what frontier and threshold return, each as an argument of its own")
    return Figure(_native.draw_tables([json.dumps(table.data) for table in tables]))


class VerifiedFile(TypedDict):
    """What the verifier made of one file."""

    file: str
    verified: bool
    claims: list[str]
    rests_on: list[str]
    reason: str | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Verification(Outcome):
    """The answer of `verify`, which is true only if every file is verified."""

    files: list[VerifiedFile]


@dataclass(frozen=True, kw_only=True, eq=False)
class Recorded(Result):
    """The answer of `lookup`. Nothing in it has been verified by this process."""

    known: Literal["solvable", "unsolvable", "open"]
    k: int | None
    lower: int | None = None
    upper: int | None = None
    sources: list[str]
    #: The weakest kind of proof that it rests on.
    proof: str | None
