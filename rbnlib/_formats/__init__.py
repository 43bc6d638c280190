"""Files that hold a network."""

from ._rule_files import read_bnet
