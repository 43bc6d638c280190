"""Small model files for the tests of reading and writing."""

import tempfile
from itertools import product
from pathlib import Path

import rbnlib

STATES = list(product((0, 1), repeat=3))
ABC = [f'q:id="{name}"' for name in "abc"]


def read(content, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.txt")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return rbnlib.read_model(path, **options)


def rules(net):
    return {name: net.rule(name) for name in net.names}


def successors(net):
    states = product((0, 1), repeat=net.n)
    return [rbnlib.trajectory(net, 1, state=state)[1].tolist() for state in states]


def sbml(species, transitions=""):
    listed = "".join(f"<q:qualitativeSpecies {attributes}/>" for attributes in species)
    return f'<?xml version="1.0"?>\n<sbml xmlns:q="q"><model>{listed}{transitions}</model></sbml>'


def transition(target, math=None, default=0, inputs=""):
    term = f'<q:functionTerm q:resultLevel="{1 - default}"><math>{math}</math></q:functionTerm>'
    return (
        f'<q:transition>{inputs}<q:output q:qualitativeSpecies="{target}"/>'
        f'<q:defaultTerm q:resultLevel="{default}"/>{term if math else ""}</q:transition>'
    )
