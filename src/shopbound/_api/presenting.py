"""Joins a problem's view to the figures that take a solver."""

from typing import Any

from shopbound.core.instance import Instance
from shopbound.core.registry import package_of
from shopbound.hybrid.method_table import load, method_table_of
from shopbound.views.presentation import Presentation


def present(instance: Instance, solution: Any) -> Presentation:
    entry = method_table_of(instance.problem).analysis
    analysis = [] if entry is None else [load(entry)(instance, solution)]
    view = package_of(instance.problem, "views", "presentation")
    shown: Presentation = view.present(instance, solution, *analysis)
    return shown
