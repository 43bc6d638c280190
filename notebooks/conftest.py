"""Lets `pytest --nbval` rerun the notebooks in this folder, and compare all that they show."""

import os
import tempfile
from pathlib import Path

import pytest


def pytest_collectstart(collector: pytest.Collector) -> None:
    if hasattr(collector, "skip_compare"):  # a notebook under nbval
        collector.skip_compare += ("stderr",)  # warnings, and remarks on where a file went
        options = collector.config.option
        # Use the Python that runs pytest, and not whichever kernel is registered with Jupyter.
        options.nbval_current_env = not options.nbval_kernel_name


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item: pytest.Item) -> object:
    """A notebook's kernel starts here. It gets an empty folder for results, and no progress bars.

    So all is computed afresh, and your own results stay as they are.
    """
    if not hasattr(item.parent, "skip_compare"):
        return (yield)
    folder = tempfile.TemporaryDirectory()
    item.config.add_cleanup(folder.cleanup)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RBNLIB_TEST_OUT", folder.name)
        patch.setenv("TQDM_DISABLE", "1")
        return (yield)


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    # A folder of results holds executed copies of the notebooks.
    return os.path.isfile(collection_path / "provenance.json") or None
