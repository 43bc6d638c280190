"""Compiled loops: arrays in, arrays filled, nothing checked.

Simulations use only integers and exactly rounded operations, so every processor gives the same
result.
"""

from ._counting import COUNT_BLOCK, HISTORY, PLANES, Counters, count, flush
from ._cycles import follow_with_noise, seek_cycle
from ._flips import highest_flipping_draws, new_streams, thresholds
from ._freezing import Workspace, freeze, mark_relevant
from ._many_runs import UNKNOWN, Course, Memo, asynchronous_course, synchronous_course
from ._mixing import flip_at_least_once
from ._relaxing import relax
from ._rules import FREE, Rules
from ._stepping import FORMULA, Layout, run
from ._ticking import add_lanes, run_ticks
from ._vectors import WIDTH
from ._words import LANES, MOST_FOLDED, Program
