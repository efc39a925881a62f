"""Stopping rules. Each looks at a ledger, and gives its reason or None."""

import threading
from collections.abc import Callable
from typing import Literal

from shopbound.core import clock
from shopbound.core.ledger import Ledger, relative_gap

StopReason = Literal["bound", "gap", "time", "iterations", "stall", "finished", "interrupt"]
Rule = Callable[[Ledger], StopReason | None]


def meets(objective: float, value: float) -> bool:
    return objective <= value + 1e-9 * abs(value)  # a value that was typed may lack its last digits


def on_proof(ledger: Ledger) -> StopReason | None:
    if ledger.why_infeasible is not None:
        return "finished"
    return "bound" if ledger.proved else None


def on_event(event: threading.Event, reason: StopReason) -> Rule:
    return lambda _: reason if event.is_set() else None


def at_time(deadline: float) -> Rule:
    return lambda _: "time" if clock.now() >= deadline else None


def after_iterations(limit: int) -> Rule:
    return lambda ledger: "iterations" if ledger.iterations >= limit else None


def at_told_bound(told: float) -> Rule:
    """A bound known from elsewhere ends the search, and proves nothing."""

    def rule(ledger: Ledger) -> StopReason | None:
        return "bound" if ledger.objective is not None and meets(ledger.objective, told) else None

    return rule


def within_gap(share: float, told: float | None) -> Rule:
    def rule(ledger: Ledger) -> StopReason | None:
        bounds = [bound for bound in (ledger.bound, told) if bound is not None]
        if ledger.objective is None or not bounds:
            return None
        return "gap" if relative_gap(ledger.objective, max(bounds)) <= share else None

    return rule
