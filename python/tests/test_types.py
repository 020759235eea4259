"""What a type checker sees of the installed package. scripts/check-python.sh has mypy read this file too."""

from typing import assert_type

import qgt


def test_answers_have_their_types() -> None:
    prover = qgt.Prover(threads=1)
    assert assert_type(prover.solve([(3, 2)], 2).solvable, bool | None) is True
    assert assert_type(prover.cuts("K5", 3).count, int | None) == 2
    assert assert_type(prover.frontier(2).rows[0]["n"], int) == 4
    assert assert_type(prover.strategy(5).after(1).tests_left, int) == 2
