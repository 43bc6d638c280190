"""Pickles of release 0.1.0 look for these classes here."""

from ._dynamics import Attractor, AttractorNotFound

__all__ = ["Attractor", "AttractorNotFound"]
