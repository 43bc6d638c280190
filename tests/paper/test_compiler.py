"""Compiled code is kept on disk where that is possible, and runs where it is not."""

import errno
import shutil

import pytest
from numba import config

from rbnlib._engine import compiler


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiler._OptionalCache, "has_warned", False)
    return tmp_path / "cache"


def new_kernel():
    def doubled(x):
        return 2 * x

    return compiler.kernel(doubled)


def test_a_kernel_is_compiled_only_once(cache):
    first, second = new_kernel(), new_kernel()
    assert (first(1), second(2)) == (2, 4)
    assert (len(first.stats.cache_hits), len(second.stats.cache_hits)) == (0, 1)


def test_a_full_disk_gives_one_warning(cache, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    kernels = new_kernel(), new_kernel()
    monkeypatch.setattr("numba.core.caching.open", no_space, raising=False)
    with pytest.warns(UserWarning, match="No space left.*NUMBA_CACHE_DIR") as caught:
        assert [kernel(x) for kernel in kernels for x in (1, 1.5)] == [2, 3, 2, 3]
    assert len(caught) == 1


def test_a_cache_that_can_be_neither_read_nor_written_gives_one_warning(cache):
    kernels = new_kernel(), new_kernel()
    shutil.rmtree(cache)
    cache.touch()  # a file in place of the folder, since permissions do not stop root
    with pytest.warns(UserWarning, match="cannot save its compiled code") as caught:
        assert [kernel(1) for kernel in kernels] == [2, 2]
    assert len(caught) == 1
