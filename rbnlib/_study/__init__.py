"""A notebook's parameters, what it shows and saves, and its claims."""

from ._cells import bound_names, literal_values
from ._claims import COLUMNS as CLAIM_COLUMNS
from ._claims import scorecard
from ._display import WIDGET_VIEW
from ._folder import HANDOFF_VARIABLE, OUT_VARIABLE, RUN_VARIABLE, bundled_notebooks, set_aside
from ._parameters import COMMON, combined, parse, parse_own
from ._study import Study
