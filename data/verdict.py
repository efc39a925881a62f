"""A result in one plain sentence."""

from typing import TYPE_CHECKING

from shopbound.data.presentation import show_bound, show_number, show_share_at_most

if TYPE_CHECKING:
    from shopbound.data.result import Result


def verdict(result: "Result") -> str:
    objective, bound = result.objective, result.bound
    if result.status == "infeasible":
        return f"No solution exists: {result.explanation}"
    if objective is None and result.solution is not None:
        return "This solution breaks a rule."
    if objective is None:
        known = "" if bound is None else f" None can cost less than {show_bound(bound)}."
        return f"No solution was found, though one may exist.{known}"
    found = f"Objective {show_number(objective)}"
    if result.status == "optimal":
        return f"{found}: proved optimal."
    if not bound:
        return f"{found}: nothing is proved about how far above the optimum it is."
    # The gap divides by the objective. "Above the optimum" must divide by the bound to be true.
    excess = show_share_at_most((objective - bound) / bound)
    return f"{found}: at most {excess} above the optimum, which is at least {show_bound(bound)}."
