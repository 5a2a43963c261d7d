"""How much memory this process may use: the machine's, or less in a container or a batch job."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import inf
from pathlib import Path

_LIMIT_FILES = {"cgroup": ["memory.limit_in_bytes"], "cgroup2": ["memory.max", "memory.high"]}


@cache
def usable_bytes(process: Path = Path("/proc/self")) -> float:
    """The least of the physical memory and the limits of the cgroups that hold the `process`."""
    sizes = [inf]
    with suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError):
        for file in _limit_files(process):
            with suppress(OSError, ValueError):  # it is absent, or says "max"
                sizes.append(int(file.read_text()))
    return min(sizes)


def _limit_files(process: Path) -> Iterator[Path]:
    """Those of the process's group and of each group above it, in cgroups v1 and v2."""
    groups = {}
    for line in (process / "cgroup").read_text().splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = Path(name)
    for line in (process / "mountinfo").read_text(errors="replace").splitlines():
        mount, _, system = line.partition(" - ")
        if (kind := system.partition(" ")[0]) in groups:
            # A container mounts only its own part of the tree, from `root` down.
            root, folder = (Path(_unescaped(field)) for field in mount.split()[3:5])
            if groups[kind].is_relative_to(root):
                own = groups[kind].relative_to(root)
                for group in (own, *own.parents):
                    yield from (folder / group / name for name in _LIMIT_FILES[kind])


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), field)
