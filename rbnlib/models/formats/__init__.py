"""Files that hold a network: rule files and SBML-qual."""
