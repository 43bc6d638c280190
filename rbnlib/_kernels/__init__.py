"""Compiled loops: arrays in, arrays filled, nothing checked.

All arithmetic is on integers, so every processor gives the same result.
"""

from ._counting import COUNT_BLOCK, HISTORY, PLANES, Counters, count, flush
from ._cycles import seek_cycle
from ._freezing import Workspace, freeze, mark_relevant
from ._rules import FREE, Rules
from ._stepping import BLOCK, BUCKET_BITS, FEW_LANES, FORMULA, Layout, Noise, Scratch, draw, run
