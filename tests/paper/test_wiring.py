"""A wiring in another form than lists is read rightly, or refused with what to type."""

import re
from collections import UserDict, defaultdict

import numpy as np
import pytest
import scipy.sparse

from rbnlib import Network

RING = [[2], [0], [1]]  # 0 → 1 → 2 → 0
ADJACENCY = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
COPIES = [[0, 1]] * 3
ANDS = [[0, 0, 0, 1]] * 3


class Graph:
    """Like those of networkx: it iterates over its nodes, and maps each to its successors."""

    def __init__(self, successors):
        self.adj = {node: UserDict.fromkeys(others) for node, others in successors.items()}

    def __len__(self):
        return len(self.adj)

    def __iter__(self):
        return iter(self.adj)

    def __getitem__(self, node):
        return self.adj[node]

    def predecessors(self, node):
        return (other for other in self if node in self[other])


class Frame:
    """Like a DataFrame of pandas: an array of rows, which gives columns when it is indexed."""

    def __init__(self, rows, index=None, columns=()):
        self.values, self.columns = np.array(rows), columns
        self.shape, self.index = self.values.shape, index or range(len(rows))

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __len__(self):
        return len(self.values)

    def __getitem__(self, column):
        return self.values[:, column]


DIRECTED = Graph({0: [1], 1: [2], 2: [0]})


def as_told(inputs, **names):
    """The wiring that results from typing what the error says."""
    with pytest.raises(ValueError, match="give inputs=") as error:
        Network(inputs, COPIES)
    recipe = re.search("give inputs=(.*)", str(error.value))[1]
    assert recipe in Network.__doc__
    return Network(eval(recipe, {"scipy": scipy, **names}), COPIES).inputs.tolist()


@pytest.mark.parametrize("graph", [DIRECTED, DIRECTED.adj, list(DIRECTED.adj.values())])
def test_a_directed_graph_is_refused_with_a_recipe_that_works(graph):
    assert as_told(graph, G=DIRECTED) == RING


@pytest.mark.parametrize(
    "convert",
    [np.array, np.bool_, np.float64, np.negative]
    + [scipy.sparse.csr_array, scipy.sparse.coo_matrix, scipy.sparse.dok_array],
)
def test_an_adjacency_matrix_is_refused_with_a_recipe_that_works(convert):
    matrix = convert(ADJACENCY)
    assert as_told(matrix, A=matrix) == RING


@pytest.mark.parametrize(
    ("inputs", "tables", "message"),
    [
        (np.ones((4, 4)), np.ones((4, 16)), "matrix of ones"),
        ([[1, 1, 1]] * 3, [[0, 1] * 4] * 3, "matrix of ones"),
        ([[False, True], [True, False]], ANDS[:2], "adjacency matrix"),
        (np.eye(30, dtype=int), [[0, 1]] * 30, "adjacency matrix"),
        (Graph({(0, 0): [], (0, 1): [], (1, 0): []}), ANDS, "this Graph"),
        (Graph({"a": "b", "b": "c", "c": "a"}), COPIES, "this Graph"),
        ({"a": [2], "b": [0], "c": [1]}, COPIES, "this dict"),
        (defaultdict(list, {1: [0], 2: [1]}), [[0], [0, 1]], "this defaultdict"),
        ({(2,), (0,), (1,)}, COPIES, "this set"),
        (iter(RING), COPIES, "this list_iterator"),
        ([{1, 2}, {0, 2}, {0, 1}], ANDS, "needs their order"),
        (RING, [UserDict({0: 1, 1: 0})] * 3, "not a mapping"),
        (Frame([[0, 1], [1, 2], [2, 0]], columns=["source", "target"]), ANDS, "for each link"),
        (Frame(RING, [1, 0, 2]), COPIES, "rows of inputs are labelled in another order"),
        (Frame(RING, "abc"), Frame(COPIES, "bac"), "rows of tables are labelled in another order"),
    ],
)
def test_what_could_be_misread_is_refused(inputs, tables, message):
    with pytest.raises(ValueError, match=message):
        Network(inputs, tables)


@pytest.mark.parametrize(
    ("names", "message"), [({"a", "b", "c"}, "a set has no order"), ("cab", "in another order")]
)
def test_names_must_be_in_the_order_of_the_rows(names, message):
    with pytest.raises(ValueError, match=message):
        Network(RING, Frame(COPIES, "abc"), names)


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({2: [1], 0: [2], 1: [0]}, RING),
        (Frame(RING, "abc"), RING),
        (np.array(RING, float), RING),
        ([range(2), range(2)], [[0, 1], [0, 1]]),
        ([[0, 1], [1, 0]], [[0, 1], [1, 0]]),
        (Frame([[1.0, 1.0], [0.0, 1.0]]), [[1, 1], [0, 1]]),
        (Graph({0: [2, 1], 1: [0, 2], 2: [0, 1]}), [[2, 1], [0, 2], [0, 1]]),  # undirected
    ],
)
def test_what_has_one_reading_is_read(inputs, expected):
    tables = {i: np.arange(2 ** len(row)) % 2 for i, row in enumerate(expected)}
    assert Network(inputs, tables).inputs.tolist() == expected
