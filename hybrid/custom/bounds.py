"""The user's model on HiGHS: the guide of a heuristic, and the proof in `auto`."""

from shopbound.core.method import Parameters
from shopbound.core.run import Run
from shopbound.data.custom import Custom
from shopbound.hybrid.method_table import load


def prove(instance: Custom, run: Run) -> bool:
    """True once the model has nothing more to give."""
    if instance.model is None:
        return True
    solve, mip = load("models.solvers.bridge:solve_formulation"), load("models.custom.mip:METHOD")
    return bool(solve(mip, instance, run, Parameters(), "highs", name="mip").status != "stopped")
