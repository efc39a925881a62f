"""Holds each run against the best bound and the best solution that the whole campaign has."""

from collections import defaultdict

from shopbound.comparison.design import Entry
from shopbound.comparison.instances import Subject
from shopbound.comparison.rows import BaselineRow, RunRow
from shopbound.comparison.runner import Campaign
from shopbound.comparison.tasks import Outcome
from shopbound.core.ledger import Ledger, known_gap
from shopbound.core.result import Status

_NOT_RUN = Outcome(status="unknown", message="The baseline has not been run.")


def assess(campaign: Campaign) -> tuple[list[BaselineRow], list[RunRow]]:
    ended: dict[str, list[tuple[Entry, Outcome]]] = defaultdict(list)
    for entry in campaign.runs:
        if outcome := campaign.outcomes.get(("runs", entry.key)):
            ended[entry.subject.name].append((entry, outcome))
    baselines, runs = [], []
    for entry in campaign.baselines:
        baseline, own = campaign.outcomes.get(("baselines", entry.key), _NOT_RUN), ended[entry.subject.name]
        ledger, finder = _pooled(entry.subject, [(entry, baseline), *own])
        baselines.append(_baseline_row(entry.subject, ledger, finder, baseline))
        runs += [_run_row(*pair, ledger) for pair in own]
    return baselines, runs


def _pooled(subject: Subject, ended: list[tuple[Entry, Outcome]]) -> tuple[Ledger, str | None]:
    """One ledger rescores the best solution, and fails loudly if any run's proof contradicts it."""
    ledger, finder = Ledger(subject.instance), None
    for entry, outcome in ended:
        if outcome.bound is not None:
            ledger.prove(ledger.sign * outcome.bound, outcome.bound_source or entry.method)
        if outcome.status == "infeasible" and ledger.why_infeasible is None:
            ledger.prove_infeasible(outcome.message or "no solution exists")
    for entry, outcome in ended:
        if outcome.objective is None or (
            ledger.objective is not None and ledger.sign * outcome.objective >= ledger.objective
        ):
            continue
        if ledger.offer(outcome.solution):
            finder = entry.method
    return ledger, finder


def excess_over(best: float | None, objective: float | None) -> float | None:
    """Of figures that are minimised. None also where the best is 0 and the objective is not."""
    if objective is None or best is None:
        return None
    return 0.0 if objective <= best + 1e-12 * abs(best) else (objective - best) / abs(best) if best else None


def _baseline_row(subject: Subject, ledger: Ledger, finder: str | None, baseline: Outcome) -> BaselineRow:
    infeasible = ledger.why_infeasible is not None
    status: Status = "optimal" if ledger.proved else "unknown" if ledger.objective is None else "feasible"
    return BaselineRow(
        instance=subject.name,
        problem=subject.instance.problem,
        suite=subject.suite,
        status="infeasible" if infeasible else status,
        proved=ledger.proved,
        best_known=ledger.reported(ledger.objective),
        bound=None if infeasible else ledger.reported(ledger.bound),
        gap=known_gap(ledger.objective, ledger.bound),
        found_by=finder,
        bound_source=None if infeasible else ledger.bound_source,
        seconds=baseline.seconds,
        message=ledger.why_infeasible or baseline.message,
        sense=ledger.sense,
        solution=None if ledger.solution is None else ledger.solution.to_dict(),
    )


def _run_row(entry: Entry, outcome: Outcome, ledger: Ledger) -> RunRow:
    objective, cost = outcome.objective, ledger.reported(outcome.objective)

    def meets(value: float | None) -> bool:
        return cost is not None and value is not None and cost - value <= ledger.slack(cost)

    reached = (point.seconds for point in outcome.trace if point.objective == objective)
    return RunRow(
        instance=entry.subject.name,
        method=entry.method,
        seed=entry.seed,
        status=outcome.status,
        objective=objective,
        bound=None if ledger.why_infeasible else ledger.reported(ledger.bound),
        gap=known_gap(cost, ledger.bound),
        seconds=outcome.seconds,
        best_known=ledger.reported(ledger.objective),
        excess=excess_over(ledger.objective, cost),
        hit_optimum=meets(ledger.bound),
        hit_best_known=meets(ledger.objective),
        own_bound=outcome.bound,
        seconds_to_best=None if objective is None else next(reached, None),
        stop_reason=outcome.stop_reason,
        iterations=outcome.iterations,
        problem=entry.subject.instance.problem,
        message=outcome.message,
        sense=ledger.sense,
        recipe=entry.recipe,
        machine=outcome.machine,
        solution=outcome.solution,
        trace=outcome.trace,
    )
