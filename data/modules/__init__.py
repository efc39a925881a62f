"""Module stock selection: the sub-assemblies to keep, so that the average product takes the fewest."""

from shopbound.data.modules.generator import generate
from shopbound.data.modules.instance import Modules, ModuleStock, Product
from shopbound.data.modules.suites import agard
from shopbound.data.problems import Problem

__all__ = ["PROBLEM", "ModuleStock", "Modules", "Product"]

PROBLEM = Problem(
    instance_type=Modules,
    generate=generate,
    suites={"agard": agard},
)
