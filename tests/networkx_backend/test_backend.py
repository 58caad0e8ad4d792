"""The NetworkX backend. These need the package installed, for its entry point."""

import os
import pickle
import re
import subprocess
import sys

import networkx as nx
import pytest
from networkx.algorithms import approximation

OWN_TESTS = [
    "networkx.algorithms.tests.test_max_weight_clique",
    "networkx.algorithms.tests.test_clique",
    "networkx.algorithms.approximation.tests.test_clique",
]


def test_results_and_types():
    graph = nx.les_miserables_graph()
    nx.set_node_attributes(graph, {node: len(node) for node in graph}, "weight")
    clique, weight = nx.max_weight_clique(graph, backend="maxclique")
    assert (type(clique), type(weight), weight) == (list, int, nx.max_weight_clique(graph)[1])
    for nodes in (None, [], ["Valjean"], ["Myriel", "Napoleon"]):
        ours = list(nx.find_cliques(graph, nodes, backend="maxclique"))
        assert sorted(map(sorted, ours)) == sorted(map(sorted, nx.find_cliques(graph, nodes)))
        assert type(ours[0]) is list
    assert approximation.large_clique_size(graph, backend="maxclique") == 10
    assert approximation.max_clique(graph, backend="maxclique") in map(set, nx.find_cliques(graph))
    free = approximation.maximum_independent_set(graph, backend="maxclique")
    assert (type(free), len(free), graph.subgraph(free).size()) == (set, 35, 0)


def test_clique_numbers():
    graph = nx.les_miserables_graph()
    for nodes in (None, "Myriel", ["Valjean", "Napoleon"]):
        ours = nx.node_clique_number(graph, nodes, backend="maxclique")
        assert (type(ours), ours) == (type(theirs := nx.node_clique_number(graph, nodes)), theirs)
    with pytest.raises(nx.NodeNotFound):
        nx.node_clique_number(graph, ["Nobody"], backend="maxclique")


def test_nothing_of_ours_stays_in_the_graph():
    graph = nx.karate_club_graph()
    for _ in range(2):
        assert len(list(nx.find_cliques(graph, backend="maxclique"))) == 36
    assert b"maxclique" not in pickle.dumps(graph)


def test_with_priority_it_serves_only_where_it_helps(caplog, monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["maxclique"])
    graph = nx.gnp_random_graph(60, 0.4, seed=1)
    nx.set_node_attributes(graph, 2**62, "huge")
    for call, is_ours in (
        (lambda: nx.max_weight_clique(graph, None), True),
        (lambda: nx.node_clique_number(graph), True),
        (lambda: nx.max_weight_clique(graph, "huge"), False),
        (lambda: nx.max_weight_clique(nx.path_graph(3), None), False),
        (lambda: nx.node_clique_number(graph, cliques=[[0, 1]]), False),
        (lambda: approximation.large_clique_size(graph), False),
    ):
        caplog.clear()
        with caplog.at_level("DEBUG", "networkx"):
            assert call()
        assert ("Using backend 'maxclique'" in caplog.text) == is_ours


def test_networkx_documents_every_function():
    from maxclique._networkx.backend import Backend

    served = {name for name in vars(Backend) if not name.startswith(("_", "convert"))}
    listed = nx.utils.backends.backend_info["maxclique"]["functions"]
    assert set(listed) == served - {"can_run", "should_run"}
    assert "maxclique" in nx.find_cliques.__doc__


def test_changed_weights_are_seen():
    graph = nx.empty_graph(2)
    for heavy in (0, 1):
        graph.nodes[heavy]["weight"], graph.nodes[1 - heavy]["weight"] = 5, 1
        assert nx.max_weight_clique(graph, backend="maxclique") == ([heavy], 5)


@pytest.mark.parametrize("backend", ["networkx", "maxclique"])
def test_errors(backend):
    graph = nx.path_graph(3)
    with pytest.raises(KeyError):
        nx.max_weight_clique(graph, backend=backend)
    nx.set_node_attributes(graph, 0.5, "weight")
    with pytest.raises(ValueError, match="integer"):
        nx.max_weight_clique(graph, backend=backend)
    with pytest.raises(ValueError, match="clique"):
        list(nx.find_cliques(graph, [0, 2], backend=backend))
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.max_weight_clique(nx.DiGraph(graph), backend=backend)
    with pytest.raises(nx.NetworkXNotImplemented):
        approximation.max_clique(nx.MultiGraph(graph), backend=backend)


def test_naming_the_backend_for_weights_past_64_bits_is_a_value_error():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, 2**62, "weight")
    with pytest.raises(ValueError, match="weights"):
        nx.max_weight_clique(graph, backend="maxclique")


def test_the_tests_of_networkx_pass_through_the_backend(tmp_path):
    environment = {
        **os.environ,
        "NETWORKX_TEST_BACKEND": "maxclique",
        "NETWORKX_FALLBACK_TO_NX": "True",
    }
    logging = ["-rP", "--log-level=DEBUG"]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-p",
        "no:cacheprovider",
        *logging,
        "-Werror",
        "--pyargs",
        *OWN_TESTS,
    ]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]
    for name in (
        "max_weight_clique",
        "find_cliques",
        "max_clique",
        "maximum_independent_set",
        "large_clique_size",
        "enumerate_all_cliques",
        "node_clique_number",
    ):
        assert re.search(f"Using backend 'maxclique' for call to .{name}'", done.stdout)


def test_importing_networkx_does_not_load_it():
    code = (
        "import sys, networkx;"
        "print('maxclique' in sys.modules, 'maxclique' in networkx.config.backends)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "False",
        "True",
    ]
