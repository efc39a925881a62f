"""`mip`: arcs and times. Jobs and lines are numbered from 0, in the instance's order, and times count ticks.

    runs_on[l, j]          job j runs on line l
    first[l, j], last[l, j]   as its first job, or its last
    follows[l, i, j]       directly after job i
    position[j]            rises along each line, which rules out subtours
    open_end[j]            for how long its line has been open when it ends
    passes[l, j, k]        its work goes on past the line's closed span k; j = -1 is the closing change
    end[j], tardiness[j], is_late[j], makespan

`model.tick` is a tick in the instance's own unit.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import pyomo.environ as pyo

from shopbound.core.method import Formulation, Model, Parameters
from shopbound.data.scheduling import Schedule, Scheduling, scoring
from shopbound.data.scheduling.shop import Shop, padded_spans
from shopbound.models.scheduling.clashes import explain
from shopbound.models.solvers.bridge import declare_grid

MOST_ARCS = 150_000
_MOST_TICKS = 200_000  # in a big M: a solver's tolerance of 1e-6 on a binary then stays below one tick
FINISH = -1


def on_solvers_clock(instance: Scheduling) -> tuple[Shop, Fraction]:
    """The shop and its tick. Too fine a tick is made coarser, in the schedule's favour: a relaxation."""
    shop = instance._shop
    factor = 10 ** max(0, math.ceil(math.log10(max(1.0, _horizon(shop)) / _MOST_TICKS)))
    spans = [shop.closed_spans(line) / factor for line in range(shop.lines)]
    rounded_down = ("duration", "release", "change", "available")
    coarse = shop._replace(
        **{name: np.floor(getattr(shop, name) / factor) for name in rounded_down},
        due=np.ceil(shop.due / factor),
        deadline=np.floor(shop.deadline / factor),
        closed=padded_spans([np.column_stack([np.ceil(it[:, 0]), np.floor(it[:, 1])]) for it in spans]),
        tardiness_price=shop.tardiness_price * factor,
        makespan_price=shop.makespan_price * factor,
    )
    return coarse, instance._clock.tick * factor


def _horizon(shop: Shop) -> float:
    ends = (shop.clock_time(line, np.array([shop.open_horizon(line)]))[0] for line in range(shop.lines))
    return float(max(*ends, shop.release.max(), shop.available.max()))


def formulate(instance: Scheduling, _: Parameters) -> Model:
    model, (shop, tick) = pyo.ConcreteModel(name="scheduling mip"), on_solvers_clock(instance)
    model.tick = pyo.Param(initialize=float(tick))
    _add_sequences(model, shop)
    _add_times(model, shop)
    _add_closed_hours(model, shop)
    _add_costs(model, shop, instance._shop)
    return model


def _changes(model: Model, shop: Shop, line: int) -> list[tuple[float, Model]]:
    """Each changeover that a line may make, with the variable that says whether it does."""
    table, state = shop.change[shop.table[line]], shop.state
    return [
        *((table[shop.start[k], state[j]], it) for (k, j), it in model.first.items() if k == line),
        *((table[state[i], state[j]], it) for (k, i, j), it in model.follows.items() if k == line),
        *((table[state[j], shop.end[k]], it) for (k, j), it in model.last.items() if k == line),
    ]


def _change(shop: Shop, line: int, before: int, after: int) -> float:
    return float(shop.change[shop.table[line], before, after])


def _add_sequences(model: Model, shop: Shop) -> None:
    jobs, lines, state = range(shop.jobs), range(shop.lines), shop.state
    able = [np.flatnonzero(row < np.inf).tolist() for row in shop.duration]
    places = [(k, j) for k in lines for j in able[k]]
    arcs = [
        (k, i, j)
        for k, i in places
        for j in able[k]
        if i != j and _change(shop, k, state[i], state[j]) < np.inf
    ]
    model.runs_on = pyo.Var(places, domain=pyo.Binary)
    model.first = pyo.Var(
        [(k, j) for k, j in places if _change(shop, k, shop.start[k], state[j]) < np.inf], domain=pyo.Binary
    )
    model.last = pyo.Var(
        [(k, j) for k, j in places if _change(shop, k, state[j], shop.end[k]) < np.inf], domain=pyo.Binary
    )
    model.follows = pyo.Var(arcs, domain=pyo.Binary)
    model.position = pyo.Var(jobs, bounds=(0, shop.jobs - 1))
    declare_grid(model, model.position)

    def each_job_once(model: Model, j: int) -> object:
        return _sum_of(model.runs_on, [(k, j) for k in lines]) == 1

    def one_way_in(model: Model, k: int, j: int) -> object:
        return (
            _sum_of(model.first, [(k, j)]) + _sum_of(model.follows, [(k, i, j) for i in able[k]])
            == model.runs_on[k, j]
        )

    def one_way_out(model: Model, k: int, i: int) -> object:
        return (
            _sum_of(model.last, [(k, i)]) + _sum_of(model.follows, [(k, i, j) for j in able[k]])
            == model.runs_on[k, i]
        )

    def one_first_job(model: Model, k: int) -> object:
        firsts = [(k, j) for j in able[k] if (k, j) in model.first]
        return _sum_of(model.first, firsts) <= 1 if firsts else pyo.Constraint.Skip

    def no_subtour(model: Model, i: int, j: int) -> object:
        apart = 1 - _sum_of(model.follows, [(k, i, j) for k in lines])
        return model.position[j] >= model.position[i] + 1 - shop.jobs * apart

    model.pairs = pyo.Set(initialize=sorted({(i, j) for _, i, j in arcs}), dimen=2)
    model.each_job_once = pyo.Constraint(jobs, rule=each_job_once)
    model.one_way_in = pyo.Constraint(places, rule=one_way_in)
    model.one_way_out = pyo.Constraint(places, rule=one_way_out)
    model.one_first_job = pyo.Constraint(lines, rule=one_first_job)
    model.no_subtour = pyo.Constraint(model.pairs, rule=no_subtour)


def _sum_of(variable: Model, indices: Sequence[tuple[int, ...]]) -> Model:
    return pyo.quicksum(variable[index] for index in indices if index in variable)


def _add_times(model: Model, shop: Shop) -> None:
    """On a clock that stands still while the line is closed."""
    jobs, lines, state = range(shop.jobs), range(shop.lines), shop.state
    ready = [shop.open_time(k, np.maximum(shop.release, shop.available[k])).tolist() for k in lines]
    opens = [float(shop.open_time(k, shop.available[k : k + 1])[0]) for k in lines]
    big = max(map(shop.open_horizon, lines))
    model.open_end = pyo.Var(jobs, bounds=(0, big))
    model.open_finish = pyo.Var(lines, bounds=(0, big))
    declare_grid(model, model.open_end)
    declare_grid(model, model.open_finish)

    def after_release(model: Model, j: int) -> object:
        own = [k for k in lines if (k, j) in model.runs_on]
        return model.open_end[j] >= sum(
            (ready[k][j] + shop.duration[k, j]) * model.runs_on[k, j] for k in own
        )

    def after_start(model: Model, k: int, j: int) -> object:
        end = opens[k] + _change(shop, k, shop.start[k], state[j]) + shop.duration[k, j]
        return model.open_end[j] >= end * model.first[k, j]

    def after_job(model: Model, i: int, j: int) -> object:
        own = [k for k in lines if (k, i, j) in model.follows]
        steps = (
            (big + _change(shop, k, state[i], state[j]) + shop.duration[k, j]) * model.follows[k, i, j]
            for k in own
        )
        return model.open_end[j] >= model.open_end[i] - big + sum(steps)

    def finish_after_last(model: Model, k: int, j: int) -> object:
        step = big + _change(shop, k, state[j], shop.end[k])
        return model.open_finish[k] >= model.open_end[j] - big + step * model.last[k, j]

    def finish_after_load(model: Model, k: int) -> object:
        """Not needed, but it gives the relaxation its grip on the makespan."""
        running = (shop.duration[k, j] * model.runs_on[k, j] for j in jobs if (k, j) in model.runs_on)
        changing = (time * it for time, it in _changes(model, shop, k))
        waiting = opens[k] * _sum_of(model.first, [(k, j) for j in jobs])
        return model.open_finish[k] >= waiting + pyo.quicksum(running) + pyo.quicksum(changing)

    model.after_release = pyo.Constraint(jobs, rule=after_release)
    model.after_start = pyo.Constraint(list(model.first), rule=after_start)
    model.after_job = pyo.Constraint(model.pairs, rule=after_job)
    model.finish_after_last = pyo.Constraint(list(model.last), rule=finish_after_last)
    model.finish_after_load = pyo.Constraint(lines, rule=finish_after_load)


def _add_closed_hours(model: Model, shop: Shop) -> None:
    """From open time to the clock's. A job that takes no time can end while its line is closed."""
    jobs, lines, big = range(shop.jobs), range(shop.lines), _horizon(shop)
    spans = [shop.closed_spans(k) for k in lines]
    closes = [shop.open_time(k, spans[k][:, 0]).tolist() for k in lines]
    reached = [[s for s, time in enumerate(closes[k]) if time < shop.open_horizon(k)] for k in lines]
    works = [*model.runs_on, *((k, FINISH) for k in lines)]
    model.passes = pyo.Var([(k, j, s) for k, j in works for s in reached[k]], domain=pyo.Binary)
    model.end = pyo.Var(jobs, bounds=lambda _, j: (0, min(big, shop.deadline[j])))
    model.makespan = pyo.Var(bounds=(0, big))
    declare_grid(model, model.end)
    declare_grid(model, model.makespan)

    def open_end(k: int, j: int) -> Model:
        return model.open_finish[k] if j == FINISH else model.open_end[j]

    def ends_before_closing(model: Model, k: int, j: int, s: int) -> object:
        elsewhere = 0 if j == FINISH else 1 - model.runs_on[k, j]
        return open_end(k, j) <= closes[k][s] + big * (model.passes[k, j, s] + elsewhere)

    def pauses_count(model: Model, k: int, j: int) -> object:
        paused = sum((spans[k][s, 1] - spans[k][s, 0]) * model.passes[k, j, s] for s in reached[k])
        return (model.makespan if j == FINISH else model.end[j]) >= open_end(k, j) + paused

    def ends_once_ready(model: Model, j: int) -> object:
        own = [k for k in lines if (k, j) in model.runs_on]
        return model.end[j] >= sum(max(shop.release[j], shop.available[k]) * model.runs_on[k, j] for k in own)

    def ends_in_order(model: Model, i: int, j: int) -> object:
        if shop.duration[:, j].all() or not any(map(len, spans)):
            return pyo.Constraint.Skip
        return model.end[j] >= model.end[i] - big * (1 - _sum_of(model.follows, [(k, i, j) for k in lines]))

    model.ends_before_closing = pyo.Constraint(list(model.passes), rule=ends_before_closing)
    model.pauses_count = pyo.Constraint(works, rule=pauses_count)
    model.ends_once_ready = pyo.Constraint(jobs, rule=ends_once_ready)
    model.ends_in_order = pyo.Constraint(model.pairs, rule=ends_in_order)
    model.makespan_is_last = pyo.Constraint(jobs, rule=lambda model, j: model.makespan >= model.end[j])


def _add_costs(model: Model, shop: Shop, exact: Shop) -> None:
    """Changeovers are priced on the instance's own clock. So is any tardiness from before time 0."""
    big = _horizon(shop)
    dated = np.flatnonzero(shop.due < big).tolist()
    due = np.maximum(shop.due, 0)
    model.tardiness = pyo.Var(dated, bounds=(0, big))
    model.is_late = pyo.Var([j for j in dated if shop.late_price[j] and exact.due[j] >= 0], domain=pyo.Binary)
    declare_grid(model, model.tardiness)
    model.tardy_past_due = pyo.Constraint(
        dated, rule=lambda model, j: model.tardiness[j] >= model.end[j] - due[j]
    )
    model.late_if_tardy = pyo.Constraint(
        list(model.is_late), rule=lambda model, j: model.tardiness[j] <= big * model.is_late[j]
    )
    overdue = math.fsum(exact.lateness_cost(np.arange(shop.jobs), np.zeros(shop.jobs)))
    changes = (change for line in range(shop.lines) for change in _changes(model, exact, line))
    model.cost = pyo.Objective(
        expr=pyo.quicksum(exact.changeover_price * time * it for time, it in changes)
        + pyo.quicksum(shop.tardiness_price[j] * it for j, it in model.tardiness.items())
        + pyo.quicksum(shop.late_price[j] * it for j, it in model.is_late.items())
        + shop.makespan_price * model.makespan
        + overdue
    )


def encode(model: Model, instance: Scheduling, solution: Schedule) -> None:
    shop, makespan = on_solvers_clock(instance)[0], 0.0
    for k, order in enumerate(instance._orders(solution)):
        for position, slot in enumerate(scoring.slots(shop, k, order)):
            j, makespan = FINISH if slot.job is None else slot.job, max(makespan, slot.ends)
            open_end = float(shop.open_time(k, np.array([slot.ends]))[0])
            for s, closes in enumerate(shop.open_time(k, shop.closed_spans(k)[:, 0])):
                if (k, j, s) in model.passes:
                    model.passes[k, j, s].value = int(open_end > closes)
            if j == FINISH:
                model.last[k, order[-1]].value, model.open_finish[k].value = 1, open_end
                continue
            (model.follows[k, order[position - 1], j] if position else model.first[k, j]).value = 1
            model.runs_on[k, j].value, model.position[j].value = 1, position
            model.open_end[j].value, model.end[j].value = open_end, slot.ends
            if j in model.tardiness:
                model.tardiness[j].value = max(0.0, slot.ends - max(shop.due[j], 0))
            if j in model.is_late:
                model.is_late[j].value = int(slot.ends > shop.due[j])
    model.makespan.value = makespan


def decode(model: Model, instance: Scheduling) -> Schedule:
    following = {(k, i): j for (k, i, j), it in model.follows.items() if (it.value or 0) > 0.5}
    orders: list[list[int]] = [[] for _ in instance.lines]
    for k, j in (place for place, it in model.first.items() if (it.value or 0) > 0.5):
        while j is not None:
            orders[k].append(j)
            j = following.pop((k, j), None)
    return instance._schedule(orders)


def indices(instance: Scheduling) -> dict[str, dict[str, int]]:
    return {"job": dict(instance._job_number), "line": dict(instance._line_number)}


def why_not_applicable(instance: Scheduling) -> str | None:
    shop = instance._shop
    able = (shop.duration < np.inf).sum(axis=1)
    reached = [
        np.count_nonzero(shop.open_time(k, shop.closed_spans(k)[:, 0]) < shop.open_horizon(k))
        for k in range(shop.lines)
    ]
    if (arcs := int(able @ (able + reached))) > MOST_ARCS:
        return f"it would have {arcs:,} binary variables, and the limit is {MOST_ARCS:,}"
    return None


METHOD = Formulation(
    summary="A binary for each pair of jobs on each line, and big-M rows for the times.",
    parameters=Parameters,
    formulate=formulate,
    encode=encode,
    decode=decode,
    explain=explain,
    indices=indices,
    why_not_applicable=why_not_applicable,
)
