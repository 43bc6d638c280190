"""Networks: what they are, how to draw them at random, and how the engine stores them."""

from ._ensembles import random_network, randomized
from ._layout import links
from ._network import MAX_TABLE_INPUTS, Network, State, check_network, pack
