"""How numba compiles and caches the kernels."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import config, extending, njit

if config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise RuntimeError(
        "NUMBA_DISABLE_JIT is not supported: rbnlib's kernels use vector instructions that exist "
        "only when compiled. Unset it"
    )

intrinsic: Any = extending.intrinsic  # it adds an argument, which type checkers cannot follow

# No kernel allocates, so reference counting is off: it costs an atomic operation for each slice.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_EDITION = hashlib.sha256(_SOURCES).hexdigest()[:12]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function for Python to call."""
    # numba's cache misses an edit to a callee in another file. It names its files after this.
    function.__qualname__ += f"_{_EDITION}"
    try:
        return njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder for the cache can be written
        return njit(nogil=True, **_OPTIONS)(function)


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": True}
    return njit(**options)(function)
