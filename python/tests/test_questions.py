"""Each question gives the answer of the paper, of a brute force, or of the command."""

import itertools
import json
import random
import subprocess
import sys
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import qgt

COMMAND = Path(sys.executable).with_name("qgt")


@pytest.fixture(scope="module")
def prover():
    return qgt.Prover(threads=1)


def run(*arguments, **options):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, timeout=60, **options)


@cache
def brute_force(edges, k):
    if len(edges) <= 1 or len(edges) > 3**k:
        return len(edges) <= 1
    vertices = sorted(set().union(*edges))
    pools = (set(pool) for size in range(len(vertices)) for pool in itertools.combinations(vertices, size))
    return any(
        all(
            brute_force(frozenset(edge for edge in edges if len(edge & pool) == held), k - 1)
            for held in range(3)
        )
        for pool in pools
    )


def test_the_spellings_of_the_contract():
    prover = qgt.Prover(threads=1)
    assert prover.solve("K95,94", 9).solvable is True
    assert prover.cuts("19:6,8:7,12:2,5:2", 5).count == 2


@pytest.mark.parametrize(
    "state",
    ["15:2,5:4", [(15, 2), (5, 4)], [[2, 15], [4, 5]], np.array([[15, 2], [5, 4]]), qgt.State("5:4,15:2")],
)
def test_a_state_has_many_spellings(prover, state):
    assert str(qgt.State(state)) == "15:2,5:4"
    assert prover.solve(state, np.int64(4)).solvable is True
    assert prover.least_budget(state).k == prover.solve(state).k == 4


def test_graphs_of_networkx_agree_with_a_brute_force(prover):
    seeded, verdicts = random.Random(1), set()
    for _ in range(30):
        graph = nx.gnm_random_graph(6, seeded.randint(3, 9), seed=seeded)
        expected = brute_force(frozenset(map(frozenset, graph.edges)), 2)
        graph = nx.relabel_nodes(graph, lambda node: ("well", -node))
        for state in graph, nx.MultiGraph([*graph.edges, *graph.edges]), qgt.State.from_edges(graph.edges):
            assert prover.solve(state, 2).solvable is expected
        verdicts.add(expected)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("state", "k", "cause"),
    [
        ("15:x", 4, "15:x"),
        ((15, 2), 4, "the part at index 0 is 15"),
        ([(3, 2), (1, 2, 3)], 4, "the part at index 1"),
        (["32"], 4, "the part at index 0"),
        ([(3, -2)], 4, "a shore must be at least 0, not -2"),
        ([(3, 2.5)], 4, "a shore must be a whole number"),
        ([(2**70, 2)], 4, "a shore must be at most"),
        ({(3, 2): 5}, 4, "expected a state"),
        (None, 4, "expected a state"),
        (nx.DiGraph([(1, 2)]), 4, "to_undirected"),
        (nx.Graph([("a", "b"), ("b", "b")]), 4, "joins 'b' to itself"),
        (nx.path_graph(3).edges, 4, "State.from_edges"),
        ("K5", -1, "k must be at least 0"),
        ("K5", "3", "k must be a whole number"),
        ("K5", 65, "from 0 to 64"),
    ],
)
def test_bad_input_is_named(prover, state, k, cause):
    with pytest.raises(qgt.InputError, match=cause):
        prover.solve(state, k)


@pytest.mark.parametrize(
    "options",
    [
        {"threads": 0},
        {"time_limit": float("nan")},
        {"memory_limit": 4},
        {"encoding": "tree"},
        {"parameters": ["seed"]},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(qgt.InputError, match=next(iter(options))):
        qgt.Prover(**options)


def test_parameters_reach_the_search():
    for is_on in (True, False):
        outcome = qgt.Prover(threads=1, parameters={"annealing": is_on, "seed": 3}).solve("4:3^12", 5)
        assert outcome.solvable and (outcome.data["mechanisms"]["annealing"] > 0) == is_on
    with pytest.raises(qgt.InputError, match="no parameter 'speed'"):
        qgt.Prover(parameters={"speed": 1})


def test_an_open_question_is_never_taken_for_a_verdict(prover):
    assert prover.solve(13, 5) and not prover.solve(14, 5)
    stopped = qgt.Prover(threads=1, time_limit=0, grace=0)
    outcome = stopped.solve("K330", 11)
    assert (outcome.status, outcome.solvable) == ("UNKNOWN", None)
    with pytest.raises(qgt.UnknownError, match="time limit"):
        bool(outcome)
    with pytest.raises(qgt.UnknownError):
        stopped.strategy("K329", 11)


def test_a_certificate_verifies_and_a_forged_one_does_not(prover, tmp_path):
    certificate = prover.solve("K14", 5).certificate
    assert certificate.conclusions == ["K14 is not solvable in 5 tests"]
    certificate.save(tmp_path / "k14.cert.zst")
    verification = prover.verify(tmp_path / "k14.cert.zst")
    assert verification and verification.files[0]["claims"] == certificate.conclusions
    assert certificate.conclusions[0] in str(prover.explain_certificate(tmp_path / "k14.cert.zst"))

    (tmp_path / "forged.cert").write_text(certificate.text.replace("K14", "K13"))
    assert not prover.verify([tmp_path])
    with pytest.raises(qgt.NotVerifiedError):
        prover.read_strategy(tmp_path / "forged.cert")
    with pytest.raises(qgt.Error, match="cannot write"):
        certificate.save(tmp_path / "missing" / "k14.cert")


def test_pandas_takes_tables(prover):
    table = prover.frontier(4)
    frame = pd.DataFrame(table.rows)
    assert list(frame.columns) == ["k", "m", "n", "bound"] and list(frame.n) == [16, 15, 12, 10, 9, 7]
    assert pd.DataFrame(table).equals(frame) and table.excluded_diagonal == 7
    assert list(pd.DataFrame(prover.threshold(6)).n) == [2, 2, 3, 5, 8, 13, 22]
    assert prover.frontier(4, range(2, 4)).rows == table.rows[1:3]
    assert prover.frontier(4, 6).rows == table.rows[5:]


def test_a_frontier_beside_fixed_parts_is_sharp(prover):
    table = prover.frontier(4, beside=[(5, 4)])
    assert table[1]["n"] == 15
    for row in table:
        assert prover.solve([(row["n"], row["m"]), (5, 4)], 4)
        assert not prover.solve([(row["n"] + 1, row["m"]), (5, 4)], 4)
    assert "beside 5:4" in table._repr_svg_()


def test_frontiers_draw_themselves(prover):
    frontier, thresholds = prover.frontier(4), prover.threshold(5)
    assert ElementTree.fromstring(frontier._repr_svg_()).tag.endswith("svg")
    assert thresholds._repr_svg_() is None
    assert "A(5) = 13" in qgt.plot(thresholds, prover.frontier(3), frontier)._repr_svg_()


def test_cuts_come_with_their_children(prover):
    cuts = prover.cuts("3:2", 2, all=True, rejected=True)
    assert (len(cuts.cuts), len(cuts.cuts) + len(cuts.rejected), cuts.complete) == (cuts.count, 4 * 3, True)
    assert cuts.cuts and all(prover.solve(child, 1) for cut in cuts.cuts for child in cut.children)
    assert not any(prover.solve(cut.children[cut.fails], 1) for cut in cuts.rejected)
    assert pd.DataFrame(cuts.rows).good.sum() == cuts.count
    many = prover.cuts("1:1^40", 5, limit=1)
    assert (many.count, many.complete) == (4**40, False)


def test_bounds_plans_explanations_and_records(prover):
    assert prover.bound("F(8,8)", 3).refuted_by[0] == "majorization"
    assert "8 + 7 = 15" in str(prover.explain("F(8,8)", 3))
    plan = prover.plan(22)
    assert (plan.k, plan.lower, plan.optimal) == (6, 6, True)
    assert (qgt.lookup("K1000").k, qgt.lookup("K330", 11).known) == (14, "unsolvable")


def test_a_solver_proposes_the_tests():
    outcome = qgt.Prover(threads=1, encoding="count", sat_depth=3).solve("K7,5", 4)
    assert outcome.solvable and outcome.data["sat"]["calls"] > 0


def test_the_command_is_installed(prover):
    printed = json.loads(run("solve", "K14", "--k", "5", "--json").stdout)
    outcome = prover.solve("K14", 5)
    assert printed.keys() == outcome.data.keys() and printed["status"] == outcome.status
    assert run("solve", "--batch", "-", input="K5 3\n").stdout.endswith("s VERIFIED\n")
    assert run("solve", "K14", "--k", "5", "--sat-exit-codes").returncode == 20
    assert run("solve", "15:x").returncode == 2
    assert run("--version").stdout == f"qgt {qgt.__version__}\n"
