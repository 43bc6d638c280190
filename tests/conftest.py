"""Settings of all tests. Those of nbval are in notebooks/conftest.py."""

import os
import tempfile


def pytest_configure(config):
    # A test that names no folder for its results must not write into the checkout.
    folder = tempfile.TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    os.environ.update(RBNLIB_OUT=folder.name, TQDM_DISABLE="1")
