"""A notebook's parameters, what it shows and saves, and its claims."""

from ._study import Study
