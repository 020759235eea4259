"""A strategy finds every pair, under the names that its items were given."""

import itertools
import json
import math
import pickle
from xml.etree import ElementTree

import networkx as nx
import pytest

import qgt


@pytest.fixture(scope="module")
def prover():
    return qgt.Prover(threads=1)


def graph_with_odd_labels():
    graph = nx.Graph()
    graph.add_node("alone")
    graph.add_edges_from([(1, "1"), ("1", ""), ("", 1), (1, (0, "a b")), ((0, "a b"), "<é>")])
    return graph


CASES = [
    (13, list(itertools.combinations(range(13), 2))),
    ([(2, 3), (1, 2)], [*itertools.product([0, 1], [2, 3, 4]), (5, 6), (5, 7)]),
    (qgt.State("K4", labels="ACGT"), list(itertools.combinations("ACGT", 2))),
    (nx.petersen_graph(), list(nx.petersen_graph().edges)),
    (graph_with_odd_labels(), list(graph_with_odd_labels().edges)),
]


@pytest.mark.parametrize(("state", "pairs"), CASES)
def test_every_pair_is_found(prover, state, pairs):
    strategy = prover.strategy(state)
    for pair in map(set, pairs):
        assert set(strategy.play(lambda pool, pair=pair: len(pair.intersection(pool)))) == pair
    ends = [point for point in strategy.walk() if point.found]
    assert len(ends) == strategy.pairs == len(pairs)
    assert max(len(end.answers) for end in ends) == strategy.tests_left == prover.least_budget(state).k


@pytest.mark.parametrize("state", [state for state, _ in CASES])
def test_a_pickled_strategy_goes_on_where_it_was(prover, state):
    strategy = prover.strategy(state).after(1)
    copy = pickle.loads(pickle.dumps(strategy))
    assert list(map(repr, copy.walk())) == list(map(repr, strategy.walk()))


def test_an_impossible_answer_is_refused(prover):
    strategy = prover.strategy("2:1")
    (impossible,) = {0, 1, 2} - strategy.children.keys()
    with pytest.raises(qgt.InputError, match=f"no candidate pair answers {impossible}"):
        strategy.after(impossible)
    with pytest.raises(qgt.InputError, match="at most 2"):
        strategy.after(256)
    with pytest.raises(qgt.InputError, match="the search is over"):
        strategy.after(1).after(1)
    with pytest.raises(qgt.InputError, match="not solvable in 5"):
        prover.strategy("K14", 5)
    with pytest.raises(qgt.InputError, match="no pair"):
        prover.strategy(nx.empty_graph(3)).play(len)


def test_labels_must_fit_the_items():
    with pytest.raises(qgt.InputError, match="K3 has 3 items, and the list has 2 names"):
        qgt.State(3, labels=["Ada", "Bo"])
    with pytest.raises(qgt.InputError, match="two items are called"):
        qgt.State(3, labels=["Ada", "Bo", "Bo"])


def test_a_saved_strategy_keeps_the_names_of_its_graph(prover, tmp_path):
    strategy = prover.strategy(nx.cycle_graph("abcde"))
    strategy.save(tmp_path / "cycle.cert.zst")
    assert prover.read_strategy(tmp_path / "cycle.cert.zst").pool == strategy.pool


def test_the_json_is_the_tree_that_is_walked(prover):
    strategy = prover.strategy("K8")
    tree = json.loads(strategy.json())["tree"]
    for point in strategy.walk():
        node = tree
        for answer in point.answers:
            node = node["outcomes"][answer]
        assert (node.get("pair") or node["pool"]) == [str(item) for item in point.found or point.pool]


def test_every_pair_of_messages_gets_through(prover):
    code = prover.strategy("14:9", 5).adder_code()
    assert code["sum_rate"] == pytest.approx(math.log2(14 * 9) / 5)
    for messages in itertools.product(range(14), range(9)):
        heard = ""
        while len(heard) < code["length"]:
            senders = zip(messages, code["encoders"], strict=True)
            heard += str(sum(message in encoder[heard] for message, encoder in senders))
        assert tuple(code["decoder"][heard]) == messages


@pytest.mark.parametrize("state", [graph_with_odd_labels(), "K13", "K2", "K1", "1000:1"])
def test_a_strategy_draws_itself(prover, state):
    strategy = prover.strategy(state)
    assert ElementTree.fromstring(strategy._repr_svg_()).tag.endswith("svg")
    assert "</html>" in strategy.html()
