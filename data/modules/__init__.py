"""Module stock selection: the sub-assemblies to keep, so that the average product takes the fewest."""

from shopbound.data.modules.generating import generate
from shopbound.data.modules.instance import Modules, ModuleStock, Product
from shopbound.data.modules.presenting import present
from shopbound.data.modules.solutions import read_solution
from shopbound.data.modules.suites import agard
from shopbound.data.problems import Problem

__all__ = ["PROBLEM", "ModuleStock", "Modules", "Product"]

PROBLEM = Problem(
    instance_type=Modules,
    present=present,
    read_solution=read_solution,
    generate=generate,
    suites={"agard": agard},
)
