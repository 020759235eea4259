#!/usr/bin/env python3
"""Check that each clause or row written by `qgt evidence` follows from the step that it stands for.

A proof checker shows that a formula is unsatisfiable. This shows that it is the right formula: any cut
that escapes the step's hints would satisfy it. It shares no code with qgt. It computes every price from
docs/certificates.md, and reads the meaning of each variable from the formula's comments.

    zstd -dc certs/frontier-6.cert.zst | scripts/audit_evidence.py - proofs
"""

import argparse
import itertools
import math
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path

C, D = 1 << 28, 1 << 16
CHILD_OF_PIECE = (0, 1, 1, 2)
# Of the formula, by the encoding in the manifest.
EXTENSIONS = {"escape": ".cnf", "escape-opb": ".opb"}

Pair = tuple[int, int]
# For each part, a set of its options. It stands for all the cuts that take one from each.
Box = list[set[Pair]]
# The weights of variables, and the most that they may add up to.
Row = tuple[dict[int, int], int]


class AuditError(Exception):
    """A formula does not say what it should."""


def require(holds: bool, complaint: str) -> None:
    if not holds:
        raise AuditError(complaint)


def parse_state(text: str) -> list[Pair]:
    runs = re.findall(r"(\d+):(\d+)(?:\^(\d+))?", text)
    return [(int(n), int(m)) for n, m, repeats in runs for _ in range(int(repeats or 1))]


@cache
def pieces(part: Pair, option: Pair) -> list[Pair]:
    """The pieces in child 0, child 1 twice, and child 2, larger shore first."""
    (n, m), (a, b) = part, option
    return [(max(x, y), min(x, y)) for x, y in ((n - a, m - b), (a, m - b), (n - a, b), (a, b))]


def fits(small: Pair, large: Pair) -> bool:
    return small[0] <= large[0] and small[1] <= large[1]


class Certificate:
    """The steps of a certificate, and the prices that they define. It checks none of them."""

    def __init__(self, lines: Iterable[str]) -> None:
        records = [words for words in map(str.split, lines) if words]
        self.steps = {words[0]: words[1:] for words in records if words[0].isdigit()}
        self.limits = {int(words[1]): words[2:] for words in records if words[0] == "limits"}
        self.is_barred = cache(self._is_barred)
        self.options = cache(self._options)
        self.price = cache(self._price)
        self.mix = cache(self._mix)

    def _is_barred(self, level: int, piece: Pair) -> bool:
        return any(fits(parse_state(self.steps[step][2])[0], piece) for step in self.limits.get(level, []))

    def _options(self, budget: int, part: Pair) -> list[Pair]:
        """Those that are not barred."""
        every = itertools.product(range(part[0] + 1), range(part[1] + 1))
        return [o for o in every if not any(self.is_barred(budget - 1, piece) for piece in pieces(part, o))]

    def _price(self, step: str, part: Pair) -> int:
        (_, level, rule, *arguments), (n, m) = self.steps[step], part
        k = int(level)
        if m == 0:
            return 0
        if rule == "stars":
            threshold = int(arguments[0])
            # N(k) has one slot with j = 0, and 2^(j-1) slots with each other j.
            widths = [sum(math.comb(k, i) for i in range(j, k + 1)) for j in range(k + 1)]
            total = sum(max(width - threshold, 0) << max(j - 1, 0) for j, width in enumerate(widths))
            return min(C * m * max(n - threshold, 0) // total, C + 1)
        if rule == "table":
            return int(dict(re.findall(r"(\d+:\d+)=(\d+)", arguments[0])).get(f"{n}:{m}", 0))
        mixes = [arguments[0], arguments[1], arguments[0]]
        return min((self.value(mixes, part, option) for option in self.options(k, part)), default=C + 1)

    def _mix(self, mix: str, part: Pair) -> int:
        return (
            sum(int(weight) * self.price(step, part) for weight, step in re.findall(r"(\d+)\*(\d+)", mix))
            // D
        )

    def value(self, mixes: list[str], part: Pair, option: Pair) -> int:
        """The value of an inequality on an option."""
        (zero, one, other, two), mix = pieces(part, option), self.mix
        return min(
            mix(mixes[0], zero) + mix(mixes[1], one) + mix(mixes[1], other) + mix(mixes[2], two), C + 1
        )


class Step:
    """One `cuts` step: its options, and its hints under the names that a formula gives them."""

    def __init__(self, certificate: Certificate, number: str) -> None:
        _, budget, subject, _, *hints = certificate.steps[number]
        self.certificate = certificate
        self.parts = parse_state(subject)
        self.unbarred = [certificate.options(int(budget), part) for part in self.parts]
        # Those that restriction 1 leaves.
        self.options = [
            {(a, b) for a, b in unbarred if n != m or a >= b}
            for (n, m), unbarred in zip(self.parts, self.unbarred, strict=True)
        ]
        self.inequalities: dict[str, list[str]] = {}
        self.refuted: dict[str, list[Pair]] = {}
        for position, hint in enumerate(hints, 1):
            whole, half = f"{D}*{hint[1:]}", f"{D // 2}*{hint[1:]}"
            if hint[0] == "n":
                self.refuted[hint] = parse_state(certificate.steps[hint[1:]][2])
            elif hint[0] == "s":
                pure, mixed = certificate.steps[hint[1:]][3:]
                self.inequalities[hint] = [pure, mixed, pure]
            elif hint[0] == "m":
                self.inequalities[hint] = ["-", whole, "-"]
            elif hint[0] == "p":
                self.inequalities[f"{hint}/0"] = [whole, "-", "-"]
                self.inequalities[f"{hint}/2"] = ["-", "-", whole]
                self.inequalities[f"{hint}/02"] = [half, "-", half]
            else:
                self.inequalities[f"hint{position}"] = hint.split("/")
                self.inequalities[f"hint{position}/mirror"] = hint.split("/")[::-1]
        self.values = cache(self._values)

    def _values(self, name: str, part: int) -> tuple[dict[Pair, int], int]:
        """The value of each option of a part in a named inequality, and its capacity."""
        shores = self.parts[part]
        value: Callable[[Pair], int]
        if name in self.inequalities:
            value, capacity = lambda o: self.certificate.value(self.inequalities[name], shores, o), C
        else:
            value, capacity = self.symmetry(name, part)
        return {option: value(option) for option in self.options[part]}, capacity

    def symmetry(self, name: str, part: int) -> tuple[Callable[[Pair], int], int]:
        """Restriction 2 or 3, as rank(option of `low`) + top - rank(image of the option of `high`) <= top."""
        kind, number = re.findall(r"^(order|complement)(\d+)$", name)[0]
        high = int(number) - 1
        low = high - 1 if kind == "order" else 0
        require(0 <= low <= high and len(set(self.parts[low : high + 1])) == 1, f"{name} is not on one run")
        n, m = self.parts[high]
        top = n * (m + 1) + m

        def value(option: Pair) -> int:
            a, b = c, d = option
            if kind == "complement":
                c, d = (m - b, n - a) if n == m and a > b else (n - a, m - b)
            return (part == low) * (a * (m + 1) + b) + (part == high) * (top - c * (m + 1) - d)

        return value, top

    def leaving(self, part: int, guests: list[Pair], child: int) -> set[Pair]:
        """The options of a part whose pieces in a child hold the guests."""

        def holds(option: Pair) -> bool:
            own = [
                p for p, j in zip(pieces(self.parts[part], option), CHILD_OF_PIECE, strict=True) if j == child
            ]
            return any(all(map(fits, guests, hosts)) for hosts in itertools.permutations(own, len(guests)))

        return set(filter(holds, self.options[part]))

    def exceeds(self, name: str, box: Box) -> bool:
        """Whether every cut of a box exceeds an inequality."""
        least = sum(min(map(self.values(name, part)[0].__getitem__, some)) for part, some in enumerate(box))
        return least > self.values(name, 0)[1]


class Formula:
    """A formula's clauses, and what its comments say of them."""

    def __init__(self, step: Step, path: Path) -> None:
        self.step = step
        # By variable: its part, and the options for which it is true.
        self.meanings: dict[int, tuple[int, set[Pair]]] = {}
        # By variable that is about a child: that child, and the guests.
        self.holdings: dict[int, tuple[int, list[Pair]]] = {}
        self.reasons: dict[int, str] = defaultdict(str)
        self.clauses: list[list[int]] = []
        for line in path.read_text().splitlines():
            if match := re.fullmatch(r"c (\d+): false", line):
                require(int(match[1]) not in self.meanings, f"variable {match[1]} is badly defined")
                self.meanings[int(match[1])] = 0, set()
            elif match := re.fullmatch(r"c (\d+): part (\d+) (.*)", line):
                self.define(int(match[1]), int(match[2]) - 1, match[3].split())
            elif match := re.fullmatch(r"c clauses (\d+)-(\d+): (.*)", line):
                self.reasons.update(dict.fromkeys(range(int(match[1]), int(match[2]) + 1), match[3]))
            elif not line.startswith(("c", "p")):
                *clause, end = map(int, line.split())
                require(end == 0 and 0 not in clause, "a line is not one clause")
                self.clauses.append(clause)

    def define(self, variable: int, part: int, words: list[str]) -> None:
        require(variable not in self.meanings and part >= 0, f"variable {variable} is badly defined")
        if words[0] == "takes":
            options = set(parse_state(words[1]))
        elif words[0] == "costs":
            options = {
                o for o, value in self.step.values(words[-1], part)[0].items() if value >= int(words[1])
            }
        else:
            self.holdings[variable] = child, guests = int(words[-1]), parse_state(words[1])
            options = self.step.leaving(part, guests, child)
        self.meanings[variable] = part, options

    def follows(self, clause: list[int], reason: str) -> bool:
        """Whether every cut that makes the clause false is covered for this reason."""
        box = list(self.step.options)
        for literal in clause:
            part, options = self.meanings[abs(literal)]
            box[part] = box[part] - options if literal > 0 else box[part] & options
        if not all(box):
            return True
        # A variable that is false whatever the cut adds nothing to a clause.
        clause = [literal for literal in clause if literal < 0 or self.meanings[literal][1]]
        if reason not in self.step.refuted:
            return " " not in reason and reason != "definitions" and self.step.exceeds(reason, box)
        # Distinct parts must leave, in one child, all the parts of the refuted state.
        held = [self.holdings[-literal] for literal in clause]
        return (
            len({self.meanings[-literal][0] for literal in clause}) == len(clause)
            and len({child for child, _ in held}) == 1
            and sorted(guest for _, guests in held for guest in guests) == sorted(self.step.refuted[reason])
        )


class Rows:
    """The rows of a pseudo-Boolean formula, and what its comments say of them."""

    def __init__(self, step: Step, path: Path) -> None:
        self.step = step
        # By part and option: its variable.
        self.takes: dict[tuple[int, Pair], int] = {}
        # By variable: a part, a piece and shapes.
        self.holds: dict[int, tuple[int, int, list[Pair]]] = {}
        # By variable: a child, a count and shapes.
        self.lacks: dict[int, tuple[int, int, list[Pair]]] = {}
        self.reasons: dict[int, str] = defaultdict(str)
        self.rows: list[Row] = []
        defined = 0
        for line in path.read_text().splitlines():
            if match := re.fullmatch(r"\* x(\d+): (.*)", line):
                defined += 1
                require(int(match[1]) == defined, f"variable {match[1]} is badly defined")
                self.define(defined, match[2])
            elif match := re.fullmatch(r"\* rows (\d+)-(\d+): (.*)", line):
                self.reasons.update(dict.fromkeys(range(int(match[1]), int(match[2]) + 1), match[3]))
            elif not line.startswith("*"):
                *terms, relation, bound, end = line.split()
                require((relation, end) == (">=", ";"), "a line is not one row")
                pairs = zip(terms[::2], terms[1::2], strict=True)
                weights = {int(name.removeprefix("x")): -int(weight) for weight, name in pairs}
                require(2 * len(weights) == len(terms), "a row has a variable twice")
                self.rows.append((weights, -int(bound)))
        every = {(part, option) for part, options in enumerate(step.unbarred) for option in options}
        require(set(self.takes) == every, "the variables are not the options that are not barred")

    def define(self, variable: int, statement: str) -> None:
        shapes = parse_state(statement)
        if match := re.fullmatch(r"part (\d+) takes \d+:\d+", statement):
            self.takes[int(match[1]) - 1, shapes[0]] = variable
        elif match := re.fullmatch(r"piece ([0-3]) of part ([1-9]\d*) holds .*", statement):
            self.holds[variable] = int(match[2]) - 1, int(match[1]), shapes
        elif match := re.fullmatch(r"child ([0-2]) has fewer than (\d+) pieces that hold .*", statement):
            self.lacks[variable] = int(match[1]), int(match[2]), shapes
        else:
            raise AuditError(f"variable {variable} is badly defined")

    def follows(self, row: Row, reason: str) -> bool:
        """Whether the row holds of every cut that escapes, if each variable is what its comment says."""
        (weights, capacity), step = row, self.step
        if capacity >= sum(weight for weight in weights.values() if weight > 0):
            return True
        if reason in step.inequalities:
            value = partial(step.certificate.value, step.inequalities[reason])
            prices = {x: value(step.parts[part], option) for (part, option), x in self.takes.items()}
            return row == ({x: price for x, price in prices.items() if price}, C)
        if reason in step.refuted:
            return row == (dict.fromkeys(weights, -1), -1) and self.is_hall(step.refuted[reason], weights)
        if reason == "definitions":
            return self.defines(row)
        # A row without variables is written on x1, and is false.
        return not all(step.unbarred) or any(
            row == ({self.takes[part, option]: sign for option in options}, sign)
            for part, options in enumerate(step.unbarred)
            for sign in (1, -1)
        )

    def is_hall(self, guests: list[Pair], variables: Iterable[int]) -> bool:
        """Whether the variables are on one child, and one is true if any set of guests lacks pieces there."""
        lacks = [self.lacks[x] for x in variables]
        listed = {(frozenset(shapes), count) for _, count, shapes in lacks}
        closed: set[frozenset[Pair]] = {frozenset()}
        for guest in set(guests):
            closed |= {some | {other for other in guests if fits(guest, other)} for some in closed}

        def least(shapes: frozenset[Pair]) -> frozenset[Pair]:
            return frozenset(s for s in shapes if not any(fits(t, s) for t in shapes - {s}))

        needed = {(least(some), sum(guest in some for guest in guests)) for some in closed if some}
        return len({child for child, _, _ in lacks}) == 1 and needed <= listed

    def defines(self, row: Row) -> bool:
        """The newest variable of a definition is the one that it defines, from the others."""
        weights, capacity = row
        defined = max(weights)
        others = set(weights) - {defined}
        if any(weights[x] != 1 for x in others):
            return False
        if defined in self.lacks:
            child, count, shapes = self.lacks[defined]
            held = [self.holds[x] for x in others]
            return (
                (weights[defined], capacity) == (len(held), count - 1 + len(held))
                and len({(part, piece) for part, piece, _ in held}) == len(held)
                and all(CHILD_OF_PIECE[piece] == child and set(own) <= set(shapes) for _, piece, own in held)
            )
        part, piece, shapes = self.holds[defined]
        if len(shapes) > 1:
            singles = {x for x in others for shape in shapes if self.holds[x] == (part, piece, [shape])}
            return others == singles and (weights[defined], capacity) == (-len(others), 0)
        shores, options = self.step.parts[part], self.step.unbarred[part]
        hosts = {self.takes[part, o] for o in options if fits(shapes[0], pieces(shores, o)[piece])}
        return others == hosts and (weights[defined], capacity) == (-1, 0)


def audit_file(step: Step, stem: Path, encoding: str) -> int:
    """Returns the number of clauses or rows."""
    if encoding == "escape":
        formula = Formula(step, stem.with_suffix(".cnf"))
        for number, clause in enumerate(formula.clauses, 1):
            require(formula.follows(clause, formula.reasons[number]), f"clause {number} does not follow")
        return len(formula.clauses)
    rows = Rows(step, stem.with_suffix(".opb"))
    for number, row in enumerate(rows.rows, 1):
        require(rows.follows(row, rows.reasons[number]), f"row {number} does not follow")
    return len(rows.rows)


def audit(certificate: Certificate, directory: Path) -> tuple[int, int]:
    """Returns the numbers of formulas and clauses."""
    header, *lines = (directory / "manifest.tsv").read_text().splitlines()
    formulas = clauses = 0
    for row in (dict(zip(header.split("\t"), line.split("\t"), strict=True)) for line in lines):
        if row["encoding"] not in EXTENSIONS or row["state"].startswith("K"):
            continue
        try:
            require(certificate.steps[row["step"]][3] == "cuts", "its step is not a `cuts` step")
            clauses += audit_file(Step(certificate, row["step"]), directory / row["name"], row["encoding"])
        except (AuditError, LookupError, ValueError) as error:
            cause = error if isinstance(error, AuditError) else f"it does not fit its step ({error!r})"
            raise AuditError(f"{row['name']}{EXTENSIONS[row['encoding']]}: {cause}") from error
        formulas += 1
    return formulas, clauses


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("certificate", help="the certificate as plain text, or - for standard input")
    parser.add_argument("directory", type=Path, help="what `qgt evidence` wrote for it")
    arguments = parser.parse_args()
    try:
        data = (
            sys.stdin.buffer.read()
            if arguments.certificate == "-"
            else Path(arguments.certificate).read_bytes()
        )
        require(
            not data.startswith(b"\x28\xb5\x2f\xfd"),
            "the certificate is compressed: pipe it through zstd -dc",
        )
        formulas, clauses = audit(Certificate(data.decode("utf-8-sig").splitlines()), arguments.directory)
    except (AuditError, OSError, KeyError, ValueError) as error:
        print(f"c {error}\ns NOT AUDITED")
        return 1
    print(f"c {clauses} clauses of {formulas} formulas follow from their steps\ns AUDITED")
    return 0


if __name__ == "__main__":
    sys.exit(main())
