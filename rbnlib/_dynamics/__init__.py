"""What a network does: noisy runs and attractors."""

from ._attractors import Attractor, AttractorNotFound, find_attractor, frozen_core
from ._chunks import should_stop
from ._noisy import Measurement, measure, trajectory
