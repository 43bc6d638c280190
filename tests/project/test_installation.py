"""The library in unusual surroundings."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rbnlib

pytestmark = pytest.mark.slow


def test_an_installation_that_cannot_be_written_to_just_compiles(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(rbnlib.__file__).parent, tmp_path / "rbnlib", ignore=ignored)
    # Files stand where the folders for the cache would go, since permissions do not stop root.
    for blocked in (copy / "_engine/__pycache__", tmp_path / "home"):
        blocked.touch()
    home = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    code = "import rbnlib as r; print(r.find_attractor(r.Network([[0]], [[1, 0]])).period)"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | home
    )
    assert printed.split() == [b"2"]


def test_numba_without_its_compiler_is_refused_in_plain_words():
    command = [sys.executable, "-c", "import rbnlib; rbnlib.measure"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert "RuntimeError: NUMBA_DISABLE_JIT is not supported" in done.stderr
