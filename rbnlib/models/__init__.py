"""What a network does: noisy runs, time courses, attractors, the exact chain and the landscape."""

from ._attractors import Attractor, AttractorNotFound, find_attractor, frozen_core
from ._chain import NotConverged, Stationary, stationary
from ._course import time_course
from ._fixed_points import fixed_points
from ._landscape import Landscape, landscape
from ._noisy import Measurement, measure, trajectory
