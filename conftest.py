"""Settings that the tests and nbval share."""

import os
import tempfile

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    # With an empty folder for results, the notebooks find no stored realization.
    folder = tempfile.TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    os.environ.update(RBNLIB_OUT=folder.name, TQDM_DISABLE="1")


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):  # a notebook under nbval
        collector.skip_compare += ("stderr",)
