"""The values at which a model's inputs are held and its genes start, and where each comes from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from .. import _arguments
from .formats.gates import ConstantLevel

if TYPE_CHECKING:
    from ..network import Network

Values = Mapping[str, float]

_OTHERS = "*"  # in a start: all nodes that it does not name
_MOST_LISTED = 12


def held_values(
    net: Network, pin: Mapping[str, int] | None, start: Values | None, inputs: str
) -> tuple[dict[str, int], str]:
    """The values of the nodes to hold, by name, and sentences that give their sources."""
    from ..network import arrays_of  # imported late, so that the command starts without numba

    if inputs not in ("held", "free"):
        raise ValueError(f"inputs must be 'held' or 'free', not {inputs!r}")
    named, others = _split_start(net, start)
    held = dict(pin or {})
    pinned = net.pin(held)
    open_inputs = np.compress(pinned.is_input, net.names).tolist()

    sentences = []
    if held:
        sentences.append(f"Pinned: {_as_assignments(held)}.")
    overruled = {name: named[name] for name in held if named.get(name, held[name]) != held[name]}
    if overruled:
        sentences.append(f"A pin wins over start, which says {_as_assignments(overruled)}.")
    about_starts = _starts_against_constants(net, held, named)
    if inputs == "held":
        initial = arrays_of(net).initial
        declared = [name for name in initial if isinstance(initial[name], ConstantLevel)]
        if constants := {name: int(initial[name]) for name in declared if name not in held}:
            sentences.append(
                f"Held because the file declares them constant: {_as_assignments(constants)}."
            )
            held |= constants
        if by_chance := {name: named[name] for name in open_inputs if 0 < named.get(name, 0) < 1}:
            raise ValueError(
                f"to start inputs by chance ({_as_assignments(by_chance)}), set inputs='free'"
            )
        if others in (0, 1):
            named = dict.fromkeys(open_inputs, others) | named
        elif others is not None and set(open_inputs) - set(named):
            sentences.append(
                f"The chance * = {others:g} is not for inputs, unless inputs is 'free'."
            )
        sources: dict[str, Values] = {
            "as start says": named,
            "as the file says": net.initial,
            "at 0 by default, which pin can change": dict.fromkeys(open_inputs, 0),
        }
        for why, taken in _first_sources(open_inputs, sources).items():
            sentences.append(f"Inputs held {why}: {_as_assignments(taken)}.")
            held |= {name: int(value) for name, value in taken.items()}
    elif open_inputs:
        sentences.append(
            f"Inputs left free, so that noise switches them: {', '.join(open_inputs)}."
        )
    if len(held) == net.n:
        raise ValueError("every node is pinned or an input, so nothing is left to simulate")
    if not sentences:
        sentences.append("The model has no inputs, and nothing is pinned.")
    if constants := _constant_rules(net, held):
        sentences.append(
            f"Constant rules, which noise can flip for a moment: {_as_assignments(constants)}."
        )
    return held, " ".join(sentences + about_starts)


def start_values(
    net: Network, held: Mapping[str, int], start: Values | None
) -> tuple[dict[str, float], str]:
    """The chance to start on for each node that is not held, and sentences on the sources."""
    from ..network import arrays_of  # imported late, so that the command starts without numba

    named, others = _split_start(net, start)
    free = [name for name in net.names if name not in held]
    if others is not None:
        named = dict.fromkeys(free, others) | named
    sources: dict[str, Values] = {
        "as start says": named,
        "as the file says": arrays_of(net).initial,  # unlike net.initial, with the random ones
        "by default": dict.fromkeys(free, 0.5 if start is None else 0),
    }
    chances: dict[str, float] = {}
    sentences = []
    for why, taken in _first_sources(free, sources).items():
        sentences.append(f"Genes start {why}: {_grouped_by_chance(taken)}.")
        chances |= taken
    return chances, " ".join(sentences)


def some_of(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    """Names with commas between them, cut short if there are many."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return ", ".join(names) or "none"


def _split_start(net: Network, start: Values | None) -> tuple[dict[str, float], float | None]:
    """The values of the nodes that `start` names, and its value for all others, if it has one."""
    names, named = net.names, dict(start or {})
    others = None if _OTHERS in names else named.pop(_OTHERS, None)
    for name, value in named.items():
        if name not in names:
            raise _arguments.unknown("node", name, names)
        _arguments.probability(f"the start of {name!r}", value)
    return named, others


def _first_sources(names: Sequence[str], sources: Mapping[str, Values]) -> dict[str, Values]:
    """The values that each source supplies, if every node takes the first source that has it."""
    supplied: dict[str, Values] = {}
    for why, given in sources.items():
        if taken := {name: given[name] for name in names if name in given}:
            supplied[why] = taken
        names = [name for name in names if name not in given]
    return supplied


def _constant_rules(net: Network, held: Mapping[str, int]) -> dict[str, int]:
    without_inputs = np.compress(net.in_degree == 0, net.names).tolist()
    return {name: int(net.rule(name)) for name in without_inputs if name not in held}


def _starts_against_constants(net: Network, held: Mapping[str, int], named: Values) -> list[str]:
    """Such a start gives a warning, or an error if the file starts the node at its constant."""
    sentences = []
    for name, value in _constant_rules(net, held).items():
        if named.get(name, value) == value:
            continue
        if net.initial.get(name) == value:
            raise ValueError(
                f"start sets {name!r} to {named[name]:g}, but the file fixes it at {value} from "
                f"the start on. To hold it at {1 - value}, use pin={name}={1 - value}"
            )
        sentences.append(
            f"Warning: start sets {name} to {named[name]:g} only until its rule makes it {value}. "
            f"To hold it at {1 - value}, use pin={name}={1 - value}."
        )
    return sentences


def _as_assignments(values: Values) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in values.items())


def _grouped_by_chance(chances: Values) -> str:
    """As in "A, B on; 40 genes off"."""
    parts = []
    for chance in sorted(set(chances.values()), reverse=True):
        names = [name for name in chances if chances[name] == chance]
        who = ", ".join(names) if len(names) <= _MOST_LISTED else f"{len(names)} genes"
        how = {1: "on", 0.5: "at random", 0: "off"}.get(chance, f"on with the chance {chance:g}")
        parts.append(f"{who} {how}")
    return "; ".join(parts)
