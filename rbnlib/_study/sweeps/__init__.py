"""Repeat an experiment on independent networks, and keep the results."""
