"""Repeat an experiment on independent networks, and keep the results."""

from ._sweep import connect, sweep
