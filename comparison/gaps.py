"""Holds each run against the best bound and the best solution that the whole campaign has."""

from collections import defaultdict

from shopbound.comparison.best_known import lead_of
from shopbound.comparison.design import PlannedRun
from shopbound.comparison.instances import NamedInstance
from shopbound.comparison.rows import QUICK_GUIDE, BaselineRow, RunRow
from shopbound.comparison.runner import Campaign
from shopbound.comparison.tasks import Outcome
from shopbound.core.ledger import Ledger, known_gap
from shopbound.core.result import status_of
from shopbound.core.stopping import meets

_NOT_RUN = Outcome(status="unknown", message="The baseline has not been run.")


def gap_rows(campaign: Campaign, target: float) -> tuple[list[BaselineRow], list[RunRow]]:
    ended: dict[str, list[tuple[PlannedRun, Outcome]]] = defaultdict(list)
    for run in campaign.runs:
        if outcome := campaign.outcomes.get(("runs", run.key)):
            ended[run.named.name].append((run, outcome))
    baselines, runs = [], []
    for run in campaign.baselines:
        baseline, own = campaign.outcomes.get(("baselines", run.key), _NOT_RUN), ended[run.named.name]
        ledger, finder = _pooled(run.named, [(run, baseline), *own])
        baselines.append(_baseline_row(run.named, ledger, finder, baseline))
        runs += [_run_row(*pair, ledger, target) for pair in own]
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
        cost = ledger.reported(outcome.objective)
        is_better = cost is not None and (ledger.objective is None or cost < ledger.objective)
        if is_better and ledger.offer(outcome.solution):
            finder = run.method
    return ledger, finder


def excess_over(best: float | None, objective: float | None) -> float | None:
    """Of figures that are minimised. None also where the best is 0 and the objective is not."""
    if objective is None or best is None:
        return None
    return 0.0 if objective <= best + 1e-12 * abs(best) else (objective - best) / abs(best) if best else None


def _baseline_row(named: NamedInstance, ledger: Ledger, finder: str | None, baseline: Outcome) -> BaselineRow:
    infeasible = ledger.why_infeasible is not None
    return BaselineRow(
        instance=named.name,
        problem=named.instance.problem,
        suite=named.suite,
        status=status_of(ledger),
        proved=ledger.proved,
        best_known=ledger.reported(ledger.objective),
        bound=None if infeasible else ledger.reported(ledger.bound),
        gap=known_gap(ledger.objective, ledger.bound),
        found_by=finder,
        bound_source=None if infeasible else ledger.bound_source,
        seconds=baseline.seconds,
        message=ledger.why_infeasible or baseline.message,
        sense=ledger.sense,
        published=named.published and named.published.value,
        published_source=named.published and named.published.source,
        solution=None if ledger.solution is None else ledger.solution.to_dict(),
    )


def _run_row(run: PlannedRun, outcome: Outcome, ledger: Ledger, target: float) -> RunRow:
    objective, cost = outcome.objective, ledger.reported(outcome.objective)

    def attains(value: float | None) -> bool:
        return cost is not None and value is not None and cost - value <= ledger.slack(cost)

    reached = (point.seconds for point in outcome.trace if point.objective == objective)
    published, guide = _published_cost(run.named, ledger), outcome.guide or {}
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
        hit_optimum=attains(ledger.bound),
        hit_best_known=attains(ledger.objective),
        own_bound=outcome.bound,
        seconds_to_best=None if objective is None else next(reached, None),
        stop_reason=outcome.stop_reason,
        iterations=outcome.iterations,
        problem=run.named.instance.problem,
        message=outcome.message,
        sense=ledger.sense,
        seconds_to_target=_seconds_to_target(outcome, ledger, published, target),
        excess_over_published=(cost - published) / abs(published) if published and cost is not None else None,
        guided_by=_guided_by(run, guide.get("source")),
        guide_bound=guide.get("bound"),
        guide_upper_bound=guide.get("upper_bound"),
        guide_seconds=guide.get("seconds"),
        reconstruction=run.reconstruction,
        recipe=run.recipe,
        machine=outcome.machine,
        solution=outcome.solution,
        trace=outcome.trace,
    )


def _guided_by(run: PlannedRun, source: str | None) -> str | None:
    """An early store does not record the source, but its runs never had the baseline."""
    if run.recipe.get("guide") not in ("stop", "seed"):
        return None
    return run.recipe.get("guide_from") or ("baseline" if source == "baseline" else QUICK_GUIDE)


def _published_cost(named: NamedInstance, ledger: Ledger) -> float | None:
    """None also where the bound shows that no solution has the published value."""
    bound = ledger.reported(ledger.bound)
    if named.published is None or lead_of(named.published.value, bound, ledger.sign) > 0:
        return None
    cost = ledger.sign * named.published.value
    return cost if ledger.bound is None else max(cost, ledger.bound)  # it may have been rounded past it


def _seconds_to_target(
    outcome: Outcome, ledger: Ledger, published: float | None, share: float
) -> float | None:
    if outcome.objective is None or ledger.objective is None:
        return None
    best = ledger.objective if published is None else min(ledger.objective, published)
    target = best + share * abs(best)
    points = [*(point[:2] for point in outcome.trace), (outcome.seconds, outcome.objective)]
    return next((at for at, it in points if it is not None and meets(ledger.sign * it, target)), None)
