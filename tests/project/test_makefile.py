"""The environment belongs to its checkout. Nothing is installed: a stand-in plays pip."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("make"), reason="needs make")]

# As real ones do, the scripts that it "installs" name the folder in which that happened.
PYTHON = f"""#!/bin/sh
case "$2" in
venv)
    "{sys.executable}" -m venv --without-pip "$3"
    rm "$3/bin/python"
    cp "$0" "$3/bin/python"
    cp "$0" "$3/bin/pip"
    echo made >> log;;
pip)
    printf '#!/bin/sh\\necho "runs %s"' "$(pwd -P)" > .venv/bin/rbnlib
    chmod +x .venv/bin/rbnlib
    echo installed >> log;;
esac
"""


def make(folder):
    """The folder whose notebooks ran, and what was done to the environment."""
    log = folder / "log"
    log.write_text("")
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    command = ["make", "--silent", "PYTHON=./python"]
    printed = subprocess.check_output(command, cwd=folder, env=environment, text=True)
    return Path(printed.splitlines()[-1].removeprefix("runs ")), log.read_text().split()


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path.resolve() / "my book"
    folder.mkdir()
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy2(Path(__file__).parents[2] / name, folder)
    (folder / "python").write_text(PYTHON)
    (folder / "python").chmod(0o755)
    assert make(folder) == (folder, ["made", "installed"])
    return folder


@pytest.mark.parametrize("is_moved", [False, True])
@pytest.mark.parametrize("is_from_a_release", [False, True])
def test_a_copied_or_moved_checkout_builds_its_own(checkout, is_moved, is_from_a_release):
    if is_from_a_release:
        (checkout / ".venv/ready").write_text("")
    other = shutil.copytree(checkout, checkout.with_name("other"), symlinks=True)
    if is_moved:
        shutil.rmtree(checkout)
    assert make(other) == (other, ["made", "installed"])
    assert make(other) == (other, [])
    assert (checkout / ".venv/ready").exists() != is_moved


def test_an_environment_that_stayed_in_place_is_kept(checkout):
    assert make(checkout) == (checkout, [])
    (checkout / ".venv/ready").write_text("")  # as a release left it
    assert make(checkout) == (checkout, ["installed"])
