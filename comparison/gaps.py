"""Holds each run against the best bound and the best solution that the whole campaign has."""

from collections import defaultdict

from shopbound.comparison.design import PlannedRun
from shopbound.comparison.instances import NamedInstance
from shopbound.comparison.rows import BaselineRow, RunRow
from shopbound.comparison.runner import Campaign
from shopbound.comparison.tasks import Outcome
from shopbound.core.ledger import Ledger, known_gap
from shopbound.core.result import Status

_NOT_RUN = Outcome(status="unknown", message="The baseline has not been run.")


def gap_rows(campaign: Campaign) -> tuple[list[BaselineRow], list[RunRow]]:
    ended: dict[str, list[tuple[PlannedRun, Outcome]]] = defaultdict(list)
    for run in campaign.runs:
        if outcome := campaign.outcomes.get(("runs", run.key)):
            ended[run.named.name].append((run, outcome))
    baselines, runs = [], []
    for run in campaign.baselines:
        baseline, own = campaign.outcomes.get(("baselines", run.key), _NOT_RUN), ended[run.named.name]
        ledger, finder = _pooled(run.named, [(run, baseline), *own])
        baselines.append(_baseline_row(run.named, ledger, finder, baseline))
        runs += [_run_row(*pair, ledger) for pair in own]
    return baselines, runs


def _pooled(named: NamedInstance, ended: list[tuple[PlannedRun, Outcome]]) -> tuple[Ledger, str | None]:
    """One ledger rescores the best solution, and fails loudly if any run's proof contradicts it."""
    ledger, finder = Ledger(named.instance), None
    for run, outcome in ended:
        if outcome.bound is not None:
            ledger.prove(ledger.sign * outcome.bound, outcome.bound_source or run.method)
        if outcome.status == "infeasible" and ledger.why_infeasible is None:
            ledger.prove_infeasible(outcome.message or "no solution exists")
    for run, outcome in ended:
        if outcome.objective is None or (
            ledger.objective is not None and ledger.sign * outcome.objective >= ledger.objective
        ):
            continue
        if ledger.offer(outcome.solution):
            finder = run.method
    return ledger, finder


def excess_over(best: float | None, objective: float | None) -> float | None:
    """Of figures that are minimised. None also where the best is 0 and the objective is not."""
    if objective is None or best is None:
        return None
    return 0.0 if objective <= best + 1e-12 * abs(best) else (objective - best) / abs(best) if best else None


def _baseline_row(named: NamedInstance, ledger: Ledger, finder: str | None, baseline: Outcome) -> BaselineRow:
    infeasible = ledger.why_infeasible is not None
    status: Status = "optimal" if ledger.proved else "unknown" if ledger.objective is None else "feasible"
    return BaselineRow(
        instance=named.name,
        problem=named.instance.problem,
        suite=named.suite,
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


def _run_row(run: PlannedRun, outcome: Outcome, ledger: Ledger) -> RunRow:
    objective, cost = outcome.objective, ledger.reported(outcome.objective)

    def meets(value: float | None) -> bool:
        return cost is not None and value is not None and cost - value <= ledger.slack(cost)

    reached = (point.seconds for point in outcome.trace if point.objective == objective)
    return RunRow(
        instance=run.named.name,
        method=run.method,
        seed=run.seed,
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
        problem=run.named.instance.problem,
        message=outcome.message,
        sense=ledger.sense,
        recipe=run.recipe,
        machine=outcome.machine,
        solution=outcome.solution,
        trace=outcome.trace,
    )
