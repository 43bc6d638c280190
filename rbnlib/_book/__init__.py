"""The `rbnlib` command: it runs notebooks, and writes their report."""

from ._cli import main
