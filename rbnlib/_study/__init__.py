"""A notebook's parameters, what it shows and saves, and its claims."""

from ._cells import bound_names, is_study_call, statements, targets
from ._claims import COLUMNS as CLAIM_COLUMNS
from ._claims import scorecard
from ._display import WIDGET_VIEW, verdict_html
from ._explorer import FRAMES
from ._folder import (
    BUNDLED,
    OUT_VARIABLE,
    bundled_notebooks,
    forget,
    points_file,
    preface_file,
    run_name,
    source_of,
)
from ._parameters import COMMON, combined, parse, parse_own
from ._running import RUN_VARIABLE
from ._study import Study
