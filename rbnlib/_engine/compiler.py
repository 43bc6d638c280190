"""How numba compiles and caches the kernels."""

import hashlib
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import config, extending, njit
from numba.core.caching import FunctionCache

if config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise RuntimeError(
        "NUMBA_DISABLE_JIT is not supported: rbnlib's kernels use vector instructions that exist "
        "only when compiled. Unset it"
    )

intrinsic: Any = extending.intrinsic  # it adds an argument, which type checkers cannot follow

# No kernel allocates, so reference counting is off: it costs an atomic operation for each slice.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_SOURCE_HASH = hashlib.sha256(_SOURCES).hexdigest()[:12]


class _OptionalCache(FunctionCache):
    """numba's cache on disk, whose failure does not stop a simulation."""

    has_warned = False

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            with suppress(OSError):
                self.flush()  # or the index could point to an older file of the same name
            if not _OptionalCache.has_warned:
                _OptionalCache.has_warned = True
                warnings.warn(
                    f"rbnlib cannot save its compiled code in {self.cache_path} "
                    f"({error.strerror}). Results are not affected, but the next start will "
                    "compile again. To avoid that, set NUMBA_CACHE_DIR to another folder",
                    stacklevel=1,
                )


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function for Python to call."""
    # numba's cache misses an edit to a callee in another file. But it names its files after the
    # function, so a hash of all sources in that name makes it compile again.
    function.__qualname__ += f"_{_SOURCE_HASH}"
    compiled: Any = njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # no folder for the cache can be written
        compiled._cache = _OptionalCache(function)  # what `cache=True` does, with our class
    return compiled


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It is inlined into them."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": True}
    return njit(**options)(function)
