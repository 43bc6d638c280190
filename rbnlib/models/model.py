"""A reader's model as a notebook runs it: in one environment, and from one start."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .. import _arguments
from .environment import Values, held_values, some_of, start_values

if TYPE_CHECKING:
    from ..attractors import Attractor

_MOST_ROWS = 24  # of genes, in a table of attractors
_SEPARATORS = re.compile(r"[\s,]*")


class Model:
    """A model's file, with its held nodes and its start. `Study.model` returns one.

    Parameters
    ----------
    path
        A file that `read_model` reads.
    pin
        By name, the values at which to hold nodes, or None.
    start
        By name, the chances to start on, or None. "*" stands for all nodes that it does not name.
    inputs
        "held" also holds the external inputs, and the species that an SBML file declares constant.
        "free" leaves them to the noise.

    Attributes
    ----------
    name
        The name of the file.
    as_read, net
        The network as the file has it, and with the held nodes pinned.
    held, start
        By name, the values of the held nodes, and the chance of each other node to start on.
    sources
        Sentences that say where each of those values comes from.
    noisy, ends
        The names of the nodes that are not held, and of those among them that no rule reads.

    Raises
    ------
    ValueError
        If the file cannot be read, a name is unknown, `start` contradicts a value that the file
        fixes, or every node is held.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        pin: Mapping[str, int] | None,
        start: Values | None,
        inputs: str,
    ) -> None:
        from .formats.reading import read_model  # late, so that the command starts without numba

        self.name = Path(path).name
        self.as_read = read_model(path)
        self.held, about_held = held_values(self.as_read, pin, start, inputs)
        self.start, about_start = start_values(self.as_read, self.held, start)
        self.net = self.as_read.pin(self.held)
        self.sources = f"{self.name}. Nodes: {self.net.n}. {about_held} {about_start}"

        names = self.net.names
        read = {names[source] for sources in self.net.inputs for source in sources}
        self.noisy = [name for name in names if name not in self.held]
        self.ends = [name for name in self.noisy if name not in read]

    def named(self, nodes: str | Sequence[str]) -> list[str]:
        """Turn a notebook's parameter into a checked list of the nodes' names.

        Parameters
        ----------
        nodes
            A list of names, or a text with commas between them. A name may hold commas too.

        Returns
        -------
        list of str
            The names in the given order, each once.

        Raises
        ------
        ValueError
            If a name is unknown, or there is none.
        """
        names = self.net.names
        if not isinstance(nodes, str):
            found = list(nodes)
        else:
            text = nodes.strip()
            readings = [_parse_names(text, names)]
            if text[:1] + text[-1:] in ("[]", "()"):
                readings.append(_parse_names(text[1:-1], names))
            complete = [reading for reading in readings if set(reading) <= set(names)]
            found = complete[0] if complete else readings[-1]
        if not found:
            raise ValueError(f"{nodes!r} names no node")
        for name in found:
            if name not in names:
                raise _arguments.unknown("node", name, names)
        return list(dict.fromkeys(found))

    def describe(self, attractors: Sequence[Attractor]) -> dict[str, list[str]]:
        """Columns for a table, which name the nodes that are on in each attractor.

        Parameters
        ----------
        attractors
            Attractors of `net`.

        Returns
        -------
        dict
            The columns "on in one of its states", "always on" and "oscillating". Each has one text
            for each attractor, with spaces between the names.
        """
        names = np.array(self.net.names)
        return {
            "on in one of its states": [" ".join(names[one.state == 1]) for one in attractors],
            "always on": [" ".join(names[one.states.all(axis=0)]) for one in attractors],
            "oscillating": [" ".join(names[~one.frozen]) for one in attractors],
        }

    def contrast(
        self, attractors: Mapping[int, Attractor], above: Mapping[str, Sequence[str]] | None = None
    ) -> dict[str, list[str]]:
        """A table with a column for each numbered attractor: each gene's share of time in state 1.

        Genes that behave alike share a row. Rows in which the attractors differ come first, and
        those with `ends` before the others.

        Parameters
        ----------
        attractors
            Attractors of `net`, by the numbers that head their columns.
        above
            Rows to put before the genes: by title, one text for each attractor.

        Returns
        -------
        dict
            Columns of text for `Study.show`. The first, "attractor", has the titles of the rows.
        """
        shares = np.array([one.states.mean(axis=0) for one in attractors.values()])
        share_of = dict(zip(self.net.names, shares.T.tolist(), strict=True))
        alike = defaultdict(list)
        for gene in sorted(self.noisy, key=lambda gene: gene not in self.ends):
            alike[tuple(share_of[gene])].append(gene)

        table = [["(period)", *(str(one.period) for one in attractors.values())]]
        table += [[title, *cells] for title, cells in (above or {}).items()]
        for pattern in _distinguishing_rows(list(alike)):
            genes = some_of(alike.pop(pattern), 20)
            table.append([genes, *(f"{share:.2g}" for share in pattern)])
        if left_out := sum(map(len, alike.values())):
            table.append([f"(genes not shown: {left_out})", *["…"] * len(attractors)])
        numbers = [str(number) for number in attractors]
        same_as = _first_equal_columns(numbers, shares.tolist())
        if any(same_as):
            table.append(["(differs only in timing from)", *same_as])
        heads = ["attractor", *numbers]
        return {head: [row[i] for row in table] for i, head in enumerate(heads)}

    some_of = staticmethod(some_of)


def _distinguishing_rows(patterns: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    """All rows that are needed to tell the columns apart, and more while there is room."""
    patterns = sorted(patterns, key=lambda pattern: len(set(pattern)) == 1)
    needed: list[tuple[float, ...]] = []
    groups = 1
    for pattern in patterns:
        told_apart = len(set(zip(*needed, pattern, strict=True)))
        if told_apart > groups:
            needed.append(pattern)
            groups = told_apart
    spare = [pattern for pattern in patterns if pattern not in needed]
    kept = needed + spare[: max(0, _MOST_ROWS - len(needed))]
    return [pattern for pattern in patterns if pattern in kept]


def _first_equal_columns(numbers: list[str], columns: list[list[float]]) -> list[str]:
    """For each column, the number of the first one that equals it, or "" if that is itself."""
    firsts = [numbers[columns.index(column)] for column in columns]
    return ["" if first == own else first for first, own in zip(firsts, numbers, strict=True)]


def _parse_names(text: str, names: Sequence[str]) -> list[str]:
    """Take the longest name that fits, bare or in quotes. Where none does, read up to a comma."""
    longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    known = re.compile(rf"""(['"`]?)({longest_first})\1\s*(?:,|\Z)""")
    found = []
    while text := _SEPARATORS.sub("", text, count=1):
        if match := known.match(text):
            found.append(match[2])
            text = text[match.end() :]
        else:
            unknown, _, text = text.partition(",")
            found.append(unknown.strip(" '\"`"))
    return found
