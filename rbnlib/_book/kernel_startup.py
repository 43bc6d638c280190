"""Runs in a kernel of the command, before the notebook's first cell."""

import json
import os
import sys

# Processes that the notebook starts inherit its variables, but not its number.
os.environ["RBNLIB_KERNEL"] = str(os.getpid())

# As in Jupyter, modules beside the notebook go where IPython puts the working folder, "".
position = sys.path.index("") if "" in sys.path else len(sys.path)
sys.path[position:position] = json.loads(os.environ["RBNLIB_MODULES"])
