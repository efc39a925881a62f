"""Precedence that goes round in a circle, in a planner's words."""

from shopbound.data.changeover.instance import Changeover
from shopbound.data.changeover.precedence import find_cycle


def explain_cycle(instance: Changeover) -> str | None:
    cycle = find_cycle(instance.precedence or ())
    if cycle is None:
        return None
    return f"the precedence goes round in a circle, {' before '.join(map(repr, cycle))}. Remove one of these."
