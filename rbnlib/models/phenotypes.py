"""Read outputs and their combinations off states, without adding a node to the network."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from .. import _arguments
from ..network import Network
from .formats.formulas import compile_formula
from .formats.gates import Rule, copy_of
from .formats.lines import content
from .formats.node_names import Vocabulary


def readout(
    net: Network, outputs: Sequence[str] = (), phenotypes: Mapping[str, str] | None = None
) -> Callable[[np.ndarray], np.ndarray]:
    """Return a function that reads some nodes, and formulas of nodes, off states.

    Parameters
    ----------
    net : Network
        Supplies the names.
    outputs : list of str
        Names of nodes.
    phenotypes : dict, optional
        Formulas by name, in the syntax of the rule files.

    Returns
    -------
    callable
        It takes states of shape (runs, n), as from `evolve`. It returns 0 and 1, with a row for
        each run, and a column for each output and then each phenotype.

    Raises
    ------
    ValueError
        If a formula cannot be read, a node is unknown, or a phenotype has a node's name.

    Examples
    --------
    >>> from rbnlib import models
    >>> toggle = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]], ["A", "B"])
    >>> read = models.readout(toggle, ["A"], {"decided": "A & !B | B & !A"})
    >>> read([[1, 0], [1, 1]]).tolist()
    [[1, 1], [1, 0]]
    """
    rules = [copy_of(net.names[node]) for node in nodes_named(net, outputs)]
    rules += [_compiled(net, name, formula) for name, formula in (phenotypes or {}).items()]
    if not rules:
        raise ValueError("name at least one output or phenotype")
    circuits = [(nodes_named(net, names), gates.tolist()) for names, gates in rules]

    def read(states: np.ndarray) -> np.ndarray:
        states = np.asarray(states)
        if states.ndim != 2 or states.shape[1] != net.n:
            raise ValueError(f"states must have shape (runs, {net.n}), not {states.shape}")
        return np.column_stack([_evaluate(gates, states[:, nodes]) for nodes, gates in circuits])

    return read


def nodes_named(net: Network, names: Sequence[str]) -> list[int]:
    """The numbers of the named nodes."""
    if isinstance(names, str):
        raise ValueError(f"outputs must be a list of names, such as [{names!r}]")
    number = {name: node for node, name in enumerate(net.names)}
    for name in names:
        if name not in number:
            raise _arguments.unknown("node", name, number)
    return [number[name] for name in names]


def _compiled(net: Network, name: str, formula: str) -> Rule:
    try:
        if name in net.names:
            raise ValueError("a node has that name; choose another, or list the node in outputs")
        text = " ".join(line for _, line in content(formula))
        rule, _ = compile_formula(Vocabulary(net.names).tokens(text))
        nodes_named(net, rule[0])
    except ValueError as error:
        raise ValueError(f"in the phenotype {name!r}: {error}") from None
    return rule


def _evaluate(gates: list[list[int]], inputs: np.ndarray) -> np.ndarray:
    """Wire 0 is false, and the inputs and gates follow. Literal 2w is wire w; 2w + 1 negates it."""
    wires = [np.zeros(len(inputs), np.uint8), *_arguments.bits("states", inputs).T]
    for a, b in gates:
        wires.append((wires[a // 2] ^ (a % 2)) & (wires[b // 2] ^ (b % 2)))
    return wires[-1]
