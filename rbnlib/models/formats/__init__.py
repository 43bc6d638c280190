"""Files that hold a network: rule files and SBML-qual."""

from ._reading import read_bnet, read_model
from ._writing import write_bnet
