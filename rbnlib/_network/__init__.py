"""Networks: what they are, how to draw them at random, and how the engine stores them."""

from ._circuits import evaluate, switches, truth_table
from ._ensembles import random_network, randomized
from ._inside import NO_GATES, Inside, Node, State
from ._layout import links, starts
from ._network import Network, assemble, inside
