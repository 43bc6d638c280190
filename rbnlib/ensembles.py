"""Random networks: the paper's ensemble, other rules and in-degrees, and controls."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from . import _arguments, _memory
from ._arguments import MAX_TABLE_INPUTS, Seed
from ._engine.layout import offsets
from ._engine.network_arrays import NO_GATES
from ._engine.rules import FREE, Rules
from .network import Network, arrays_of, assemble, rules_of_equal_degree

_MAX_REDRAWN_INPUTS = 10


def random_network(
    n: int,
    k: float,
    seed: Seed = None,
    *,
    rule: str = "uniform",
    in_degree: str = "fixed",
    bias: float | None = None,
    max_k: int | None = None,
) -> Network:
    """Draw a random network. The defaults give the paper's ensemble (Sec. II).

    A node's inputs are distinct nodes in random order, and may include the node itself.

    Parameters
    ----------
    n : int
        The number of nodes.
    k : int or float
        The in-degree, from 1 to 20, or its mean if it varies.
    seed : int, numpy.random.Generator or None
        The source of the wiring and the rules.
    rule : str
        - "uniform": each of the 2^(2^k) functions is equally likely, constants included.
        - "biased": each table entry is 1 with probability `bias`.
        - "canalizing": one value of the first input decides the output. That value, that output
          and the other half of the table are fair coins.
        - "nested_canalizing": the first input that has its deciding value sets the output; if
          none has, the output is the opposite of the last input's. Values and outputs are fair
          coins.
        - "threshold": 1 if the sum of the inputs, each weighted +1 or -1 by a fair coin, is above
          zero. A tie gives 0.
        - "majority": the value of most inputs. A tie goes to the first input.

        A node without inputs gets a random constant.
    in_degree : {"fixed", "poisson", "power_law"}
        "poisson" ranges from 0 to `max_k`, and "power_law" from 1. The rate or the exponent is
        set so that the truncated distribution has the mean `k`.
    bias : float, optional
        The chance of a 1 in a table. `rule="biased"` needs it, and no other rule takes it.
    max_k : int, optional
        The largest in-degree where it varies: 12 by default, or `n` if that is smaller.

    Returns
    -------
    Network
        Its nodes are named x0, x1, ...

    Raises
    ------
    ValueError
        If an argument is out of range, or does not go with the others.
    MemoryError
        If the network would not fit in memory.

    Examples
    --------
    >>> rbnlib.random_network(1000, 2, seed=1)
    <Network of 1000 nodes and 2000 links>
    """
    n = _arguments.whole_number("n", n, minimum=1)
    if rule not in _RULES:
        raise _arguments.unknown("rule", rule, _RULES)
    if (rule == "biased") != (bias is not None):
        raise ValueError('rule="biased" needs a bias, and no other rule takes one')
    bias = 0.5 if bias is None else _arguments.probability("bias", bias)
    degrees, shares = _degree_distribution(n, k, in_degree, max_k)
    bytes_per_node = 64.0
    for degree, share in zip(degrees, shares, strict=True):
        bytes_per_node += share * (24 * degree + 4 * 2**degree)
    _memory.require(f"a network with n={n} and k={k}", n * bytes_per_node)
    _arguments.whole_number("n", n, maximum=2**32 - 1)
    rng = _arguments.generator(seed)

    if in_degree == "fixed":  # the paper's case
        tables, sources = _draw_nodes(rng, n, degrees[0], n, rule, bias)
        return Network._trusted(rules_of_equal_degree(n, sources, tables))

    # Draw each node's in-degree, and then all nodes of one in-degree together.
    degree_of = rng.choice(degrees, n, p=shares)
    source_start = offsets(degree_of)
    table_start = offsets(2**degree_of)
    sources = np.empty(source_start[-1], np.uint32)
    tables = np.empty(table_start[-1], np.uint8)
    for degree in np.unique(degree_of).tolist():
        chosen = degree_of == degree
        entries = np.repeat(chosen, 2**degree_of)
        links = np.repeat(chosen, degree_of)
        tables[entries], sources[links] = _draw_nodes(rng, chosen.sum(), degree, n, rule, bias)
    gate_start = np.zeros(n + 1, np.int64)
    return Network._trusted(Rules(source_start, sources, table_start, tables, gate_start, NO_GATES))


def randomized(
    net: Network, seed: Seed = None, *, keep_rules: bool = False, keep_environment: bool = False
) -> Network:
    """Return a control for a network: the same in-degree at every node, with random wiring.

    Input nodes and pinned nodes stay as they are.

    Parameters
    ----------
    net : Network
        The original.
    seed : int, numpy.random.Generator or None
        The source of the new wiring and rules.
    keep_rules : bool
        If False, rules are drawn anew, uniformly as in the paper. A rule of more than 10 inputs
        is always kept, since a random table that wide is slow or impossible to run.
    keep_environment : bool
        If False, any node may become a source of links. So each held input calms the control,
        even one that the model never reads. If True, every link from an input or a pinned node
        stays, and the other links are drawn among the remaining nodes. A node with a constant
        rule is no input: pin it to keep its links.

    Returns
    -------
    Network
        The control, with the names, pins and `initial` of `net`.

    Examples
    --------
    >>> net = rbnlib.Network([[1, 2], [0], [1]], [[0, 0, 0, 1], [1, 0], [0, 1]])
    >>> rbnlib.randomized(net, seed=1).in_degree
    array([2, 1, 1])
    """
    arrays, rng = arrays_of(net), _arguments.generator(seed)
    environment = net.is_input | (arrays.pins != FREE)
    links_stay = environment if keep_environment else np.zeros(net.n, bool)
    candidates = np.flatnonzero(~links_stay)
    nodes = [arrays.node(i) for i in range(net.n)]
    for i in np.flatnonzero(~environment):
        sources, table, gates = nodes[i]
        k = len(sources)
        if not keep_rules and k <= _MAX_REDRAWN_INPUTS:
            table, gates = _random_bits(rng, 2**k), NO_GATES
        is_drawn = ~links_stay[sources]
        count = int(is_drawn.sum())
        sources = sources.copy()
        sources[is_drawn] = rng.choice(candidates, count, replace=count > len(candidates))
        nodes[i] = sources, table, gates
    return assemble(nodes, arrays.given_names, arrays.pins, arrays.initial)


def _degree_distribution(
    n: int, k: float, kind: str, max_k: int | None
) -> tuple[list[int], list[float]]:
    if kind == "fixed":
        if max_k is not None:
            raise ValueError('max_k applies only to in_degree="poisson" or "power_law"')
        k = _arguments.whole_number("k", k, minimum=1, maximum=MAX_TABLE_INPUTS)
        if k > n:
            raise ValueError(f"k={k} distinct inputs need at least {k} nodes, but n={n}")
        return [k], [1.0]
    if kind not in ("poisson", "power_law"):
        raise _arguments.unknown("in_degree", kind, ["fixed", "poisson", "power_law"])
    largest = min(n, 12) if max_k is None else max_k
    largest = _arguments.whole_number("max_k", largest, 1, min(n, MAX_TABLE_INPUTS))
    degrees = np.arange(0 if kind == "poisson" else 1, largest + 1)
    if _arguments.numbers("k", k).ndim or not degrees[0] < k < largest:
        raise ValueError(f"the mean in-degree k must lie between {degrees[0]} and max_k={largest}")

    from scipy import optimize, special  # slow to load, and seldom needed

    def shares(parameter: float) -> np.ndarray:
        """The parameter is the logarithm of the rate, or the exponent."""
        if kind == "poisson":
            return special.softmax(parameter * degrees - special.gammaln(degrees + 1))
        return special.softmax(parameter * np.log(degrees))

    parameter = optimize.brentq(lambda parameter: shares(parameter) @ degrees - k, -1e3, 1e3)
    return degrees.tolist(), shares(parameter).tolist()


def _draw_nodes(
    rng: Generator, size: int, k: int, n: int, rule: str, bias: float
) -> tuple[np.ndarray, np.ndarray]:
    """The tables and the inputs of `size` nodes, each as one flat array."""
    if k == 0 and rule != "biased":
        rule = "uniform"  # a random constant
    tables = _RULES[rule](rng, size, k, bias)
    return tables.astype(np.uint8, copy=False).ravel(), _distinct_inputs(rng, size, k, n).ravel()


def _distinct_inputs(rng: Generator, size: int, k: int, n: int) -> np.ndarray:
    """k of the n nodes, in random order, shape (size, k)."""
    # Input a is drawn as a rank among the n - a nodes that are left. To turn ranks into nodes,
    # each earlier input, from the last to the first, raises those at or above it by one.
    inputs = np.empty((k, size), np.uint32)
    for a in range(k):
        inputs[a] = rng.integers(n - a, size=size, dtype=np.uint32)
    for a in reversed(range(k - 1)):
        later = inputs[a + 1 :]
        is_raised = later >= inputs[a]
        later += is_raised  # adds 1 where true, far quicker than indexing by the mask
    return inputs.T


def _random_bits(rng: Generator, *shape: int) -> np.ndarray:
    return rng.integers(2, size=shape, dtype=np.uint8)


def _input_values(k: int) -> np.ndarray:
    """The value of each input in each row of a table, shape (k, 2^k)."""
    return ((np.arange(2**k) >> np.arange(k)[::-1, None]) & 1).astype(np.int8)


def _uniform(rng: Generator, size: int, k: int, bias: float) -> np.ndarray:
    """The paper's rules: each entry of each table is a fair coin."""
    return _random_bits(rng, size, 2**k)


def _biased(rng: Generator, size: int, k: int, bias: float) -> np.ndarray:
    return np.stack([rng.random(size) < bias for _ in range(2**k)], axis=1)


def _canalizing(rng: Generator, size: int, k: int, bias: float) -> np.ndarray:
    decides = _input_values(k)[0] == _random_bits(rng, size, 1)
    return np.where(decides, _random_bits(rng, size, 1), _random_bits(rng, size, 2**k))


def _nested_canalizing(rng: Generator, size: int, k: int, bias: float) -> np.ndarray:
    values, outputs, inputs = (
        _random_bits(rng, k, size, 1),
        _random_bits(rng, k, size, 1),
        _input_values(k),
    )
    tables = 1 - outputs[-1]
    for a in reversed(range(k)):
        tables = np.where(inputs[a] == values[a], outputs[a], tables)
    return tables


def _threshold(rng: Generator, size: int, k: int, bias: float) -> np.ndarray:
    weights = 2 * _random_bits(rng, size, k).view(np.int8) - 1
    return weights @ _input_values(k) > 0


def _majority(rng: Generator, size: int, k: int, bias: float) -> np.ndarray:
    inputs = _input_values(k)
    lead = 2 * inputs.sum(axis=0) - k
    return np.tile(np.where(lead == 0, inputs[0] == 1, lead > 0), (size, 1))


_RULES: dict[str, Callable[[Generator, int, int, float], np.ndarray]] = {
    "uniform": _uniform,
    "biased": _biased,
    "canalizing": _canalizing,
    "nested_canalizing": _nested_canalizing,
    "threshold": _threshold,
    "majority": _majority,
}
