"""The values at which a model's inputs are held, and where each comes from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from .. import _checks

if TYPE_CHECKING:
    from .._network import Network


def held_values(
    net: Network, pin: Mapping[str, int] | None, start: Mapping[str, int] | None, inputs: str
) -> tuple[dict[str, int], str]:
    """The values by name, and a sentence that gives their sources."""
    if inputs not in ("held", "free"):
        raise ValueError(f"inputs must be 'held' or 'free', not {inputs!r}")
    if unknown := [name for name in start or {} if name not in net.names]:
        raise _checks.unknown("node", unknown[0], net.names)
    values = dict(pin or {})
    open_inputs = np.compress(net.pin(values).is_input, net.names).tolist()
    said = [f"Pinned: {_listed(values)}."] if values else []
    sources = {
        "as start says": start or {},
        "as the file says": net.initial,
        "at 0 by default, which pin can change": dict.fromkeys(open_inputs, 0),
    }
    for why, given in sources.items() if inputs == "held" else []:
        taken = {name: given[name] for name in open_inputs if name in given.keys() - values}
        said += [f"Inputs held {why}: {_listed(taken)}."] if taken else []
        values |= taken
    if undecided := {name: values[name] for name in values if values[name] not in (0, 1)}:
        raise ValueError(f"to start inputs by chance ({_listed(undecided)}), set inputs='free'")
    if len(values) == net.n:
        raise ValueError("every node is pinned or an input, so nothing is left to simulate")
    if free := [name for name in open_inputs if name not in values]:
        said.append(f"Inputs left free, so that noise switches them: {', '.join(free)}.")
    return values, " ".join(said) or "The model has no inputs, and nothing is pinned."


def _listed(values: Mapping[str, int]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())
