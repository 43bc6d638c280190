"""Check the free memory before a job starts, since the system kills one that takes too much."""

from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path

import psutil

# How many jobs like the present one run at the same time. A sweep sets it for its workers.
concurrent_jobs: ContextVar[int] = ContextVar("concurrent_jobs", default=1)

_MEMBERSHIP = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")
_FILES = {  # by controller: the limit, the use, and the part of the use that is only file cache
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def require(what: str, size: float) -> None:
    """Raise MemoryError unless `size` bytes are free for each of the jobs that run side by side."""
    jobs = concurrent_jobs.get()
    if size * jobs < 2**26:  # asking the system takes longer than a small job
        return
    free = available()
    if size * jobs > free:
        each = f" for each of {jobs} workers" if size <= free else ""
        raise MemoryError(
            f"{what} is too large: it needs about {size / 1e9:,.1f} GB of memory{each}, "
            f"and {free / 1e9:,.1f} GB are available"
        )


def available() -> int:
    """Free bytes on the machine, or within a container's or batch job's limit if that is less."""
    return max(0, min([psutil.virtual_memory().available, *_free_in_cgroups()]))


def _free_in_cgroups() -> Iterator[int]:
    if not _MEMBERSHIP.exists():
        return
    for line in _MEMBERSHIP.read_text().splitlines():
        _, controller, own_group = line.split(":", 2)
        if controller not in _FILES:
            continue
        limit_file, use_file, cache_entry = _FILES[controller]
        for group in [Path(own_group), *Path(own_group).parents]:
            folder = _GROUPS / controller / str(group).lstrip("/")
            with suppress(OSError, ValueError):  # a group without a limit has no file, or "max"
                room = int((folder / limit_file).read_text()) - int((folder / use_file).read_text())
                with suppress(OSError, ValueError):
                    words = (folder / "memory.stat").read_text().split()
                    room += int(words[words.index(cache_entry) + 1])
                yield room
