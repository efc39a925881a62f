"""The hardware and the versions that a run had."""

import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from shopbound import __version__
from shopbound.core.settings import cores_allowed

_LIBRARIES = ("highspy", "ortools", "pyomo", "numba", "numpy", "scipy")


@cache
def this_machine() -> dict[str, str]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return {
        "processor": model[1] if model else platform.processor() or platform.machine(),
        "cores": str(cores_allowed()),
        "system": f"{platform.system()} {platform.machine()}",
        "Python": platform.python_version(),
        "shopbound": __version__,
        **{name: version(name) for name in _LIBRARIES},
    }
