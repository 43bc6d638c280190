"""Models whose behaviour is known by hand, for the tests of their analysis."""

import numpy as np

import rbnlib

TOGGLE = "A, !B\nB, !A\n"
# A switch and a latch that it sets: three fixed points and a cycle.
SWITCH = TOGGLE + "Latch, A | Latch & !Off\nOff, 0\nOut, Latch & !B\n"
# All on is a fixed point that hardly any start finds, and that no single flip from all off reaches.
HIDDEN = "".join(f"g{i}, all({', '.join(f'g{j}' for j in range(24))})\n" for i in range(24))
# Every way in which a node can get its value.
MODEL = """
given = True
overruled = True
started = False
Guard = False
Memory = True
Death* = started and not Guard
Guard* = given and not unset and not overruled
Beat* = not Beat
Memory* = Memory or Beat and unset
"""


def readers(count, source="A"):
    return "".join(f"reader{i}, {source}\n" for i in range(count))


def chain(size, first="1"):
    return f"g0, {first}\n" + "".join(f"g{i}, g{i - 1}\n" for i in range(1, size))


def ring(size):
    return chain(size, first=f"!g{size - 1}")


def reordered(text):
    return "\n".join(reversed(text.splitlines()))


def sweep_of(chapter, out):
    """The sweep of a chapter with seed 1, which gives that chapter's numbers."""
    return rbnlib.Study(chapter, {"out": out, "jobs": 1}, {}, {}).sweep


def agree(one, other, error):
    return np.all(np.abs(one - other) <= 5 * error + 1e-9)


def said(*tables):
    return " ".join(warning for table in tables for warning in table.warnings)
