"""Networks: what they are, how to draw them at random, and how the engine stores them."""

from ._circuits import as_table, switches, table_as_switches, truth_table
from ._ensembles import random_network, randomized
from ._inside import NO_GATES, Inside, Node, State
from ._layout import links, starts
from ._network import Network, assemble, inside
from ._text import MAX_BYTES, WORD, as_text, is_plain
