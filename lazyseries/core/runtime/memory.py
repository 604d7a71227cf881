"""Refusing a step for which the process has no memory left.

FLINT and GMP abort the process where Python would raise MemoryError. So a large step announces its
size to `reserve` first. On Linux that compares it with the free memory, the container's limit and
the process's own limits. Other Unix systems show only the totals, and Windows is not checked.
"""

import math
import os
import sys
from contextlib import suppress

from lazyseries.errors import TooLargeError

_BETWEEN_LOOKS = 2**27  # bits that may be taken before the system is asked again
_SPARE = 2**27  # bytes left free, for all that is not announced
# For versions 2 and 1 of Linux's control groups: the file with the limit, the file with the usage,
# and the name of the figure to read in that.
_CGROUPS = (
    ("memory.max", "memory.stat", "anon"),
    ("memory/memory.limit_in_bytes", "memory/memory.stat", "total_rss"),
)
_taken = 0.0  # bits announced since the system was last asked


def reserve(bits: float) -> None:
    """Announce the peak size of the next step, or the size of a small one just taken.

    Asking the system is slow, so small steps are only added up until they amount to a large one.

    Raises:
        TooLargeError: If the process has no room for so many bits.
    """
    global _taken
    _taken += bits
    if _taken > _BETWEEN_LOOKS:
        _taken = 0
        room = _free_bytes() - _SPARE
        if bits / 8 > room:
            raise TooLargeError(
                f"the next step may need {bits / 2**23:,.0f} MB of memory, and the process has "
                f"{max(room, 0) / 2**20:,.0f} MB left. Work modulo a prime, or in floats."
            )


def _read(path: str) -> str:
    with open(path, encoding="ascii", errors="replace") as file:
        return file.read()


def _figure(path: str, name: str) -> int:
    """Return the number that follows `name` on a line of the file, or raise KeyError."""
    lines = map(str.split, _read(path).splitlines())
    return {line[0]: int(line[1]) for line in lines if line[:1] == [name]}[name]


def _free_bytes() -> float:
    """Return the least room under the machine's memory, the container's limit and the process's.

    A limit that cannot be read is passed over. The files of /proc count in units of 1024 bytes.
    """
    rooms = [math.inf]
    if sys.platform == "win32":
        return math.inf
    import resource

    with suppress(OSError, ValueError):
        rooms.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, KeyError):
        rooms.append(1024 * _figure("/proc/meminfo", "MemAvailable:"))
    for limit, usage, name in _CGROUPS:
        with suppress(OSError, KeyError, ValueError):
            most = int(_read(f"/sys/fs/cgroup/{limit}"))
            rooms.append(most - _figure(f"/sys/fs/cgroup/{usage}", name))
    for kind, name in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
        cap, _ = resource.getrlimit(kind)
        if cap != resource.RLIM_INFINITY:
            rooms.append(cap)
            with suppress(OSError, KeyError):
                rooms.append(cap - 1024 * _figure("/proc/self/status", name))
    return min(rooms)
