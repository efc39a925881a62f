"""Why no plan exists: the demand that goes unmet, and how far the limits are from meeting it."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from shopbound.data.arrays import Floats
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.limits import room
from shopbound.data.flow_shop.plant import DUST, Plant
from shopbound.data.presentation import show_number
from shopbound.data.run import Run
from shopbound.models.flow_shop.matrices import Matrices, matrices_of, sparse_matrix, with_rows
from shopbound.models.solvers.backends import solve_program
from shopbound.models.solvers.program import Outcome, Program

_SECONDS_A_SOLVE = 2.0
_MOST_ITEMS = 8
_LATER_IS_BETTER = 1e-3  # so that a lack is told in the period where it bites


def plain_obstacle(plant: Plant) -> str | None:
    """A reason that takes no solver to see."""
    return _joined(list(_plain_obstacles(plant))) or None


def _plain_obstacles(plant: Plant) -> Iterator[str]:
    period, held, show = plant.period_names, plant.leftover, show_number
    limits = [
        (f"the max_stock of {name!r}", plant.max_stock[p], held[p]) for p, name in enumerate(plant.products)
    ]
    for name, limit, stock in (*limits, ("the storage", plant.storage, held.sum(axis=0))):
        for t in np.flatnonzero(stock > limit + scoring.tolerance(plant))[:1]:
            yield (
                f"{name} is {show(stock[t] - limit[t])} too small after period {period[t]}, "
                f"when even the leanest plan holds {show(stock[t])}"
            )
    unserved = (plant.need > 0) & ~plant.has_route[:, None] & (plant.for_sale.cumsum(axis=1) == 0)
    for p in np.flatnonzero(unserved.any(axis=1)):
        t = unserved[p].argmax()
        yield (
            f"{plant.products[p]!r} is {show(plant.need[p, t])} short in period {period[t]}, "
            "as no machine makes it and it has no outside cost by then"
        )


def explain(plant: Plant, run: Run) -> str:
    """For a plant that is known to be infeasible."""
    if obstacle := plain_obstacle(plant):
        return obstacle
    mends = [mend for stock in (False, True) if (mend := _mend(plant, run, time=not stock, stock=stock))]
    mends = mends or [mend for mend in [_mend(plant, run, time=True, stock=True)] if mend]
    leads = ("All demand could be met with", "Or it could be met with")
    sentences = [f"{lead} {mend}" for lead, mend in zip(leads, mends, strict=False)]
    return " ".join([_unmet_demand(plant, run), *sentences])


def _solve(program: Program, run: Run) -> Outcome:
    return solve_program(program, run.within(min(_SECONDS_A_SOLVE, run.seconds_left / 3)))


def _lateness(plant: Plant) -> Floats:
    return 1 + _LATER_IS_BETTER * np.arange(plant.periods)[::-1] / plant.periods


def _unmet_demand(plant: Plant, run: Run) -> str:
    """Lets every product be bought, and buys the least of what is not for sale."""
    matrices = matrices_of(dataclasses.replace(plant, for_sale=np.ones_like(plant.for_sale)))
    cost = np.zeros_like(matrices.program.cost)
    cost[matrices.buy] = ~plant.for_sale * _lateness(plant)
    outcome = _solve(dataclasses.replace(matrices.exact(), cost=cost), run)
    short = 0 if outcome.values is None else outcome.values[matrices.buy] * ~plant.for_sale
    if not np.any(short > DUST):
        return "the machines and stores cannot meet all demand."
    items = [
        f"{plant.products[p]!r} is {show_number(units)} short in period {plant.period_names[t]}"
        for (t, p), units in np.ndenumerate(np.transpose(short))
        if units > DUST
    ]
    plan = "a plan that comes closest" if outcome.status == "optimal" else "the closest plan found"
    return f"demand cannot be met. In {plan}, {_joined(items)}"


def _mend(plant: Plant, run: Run, *, time: bool, stock: bool) -> str:
    """Lifts some kinds of limit, and finds a plan that passes them by little. Empty if none is found."""
    lifted = ["capacity"] * time + ["max_stock", "storage"] * stock
    loose = dataclasses.replace(plant, **{key: getattr(plant, key) + np.inf for key in lifted})
    matrices = matrices_of(loose)
    values = _solve(_with_soft_limits(plant, matrices), run).values
    if values is None:
        return ""
    quantities = scoring.cleaned(plant, matrices.quantities(values))
    held = scoring.stock(plant, quantities)
    names = [f"more time on {name!r}" for name in plant.machines]
    names += [*(f"more max_stock for {name!r}" for name in plant.products), "more storage"]
    over = (
        scoring.load(plant, quantities.make) - plant.capacity,
        held - plant.max_stock,
        held.sum(0) - plant.storage,
    )
    noise = [
        scoring.tolerance(plant) * (plant.time_unit if row < len(plant.machines) else 1)
        for row in range(len(names))
    ]
    return _joined(
        [
            f"{show_number(amount)} {names[row]} in period {plant.period_names[t]}"
            for (t, row), amount in np.ndenumerate(np.vstack(over).T)
            if amount > noise[row]
        ]
    )


def _with_soft_limits(plant: Plant, loose: Matrices) -> Program:
    """The plant's limits come back as rows that may be passed, at the only cost that there is."""
    program, cells = loose.exact(), loose.surplus.size
    columns = len(program.cost)
    stocks = sparse_matrix((cells, columns), (np.arange(cells), loose.surplus.ravel(), 1))
    rows = sparse.vstack(
        [program.matrix[np.append(loose.capacity_rows, loose.storage_rows)], stocks], format="csr"
    )
    storage = room(plant, plant.storage, plant.leftover.sum(axis=0))
    limit = np.vstack(
        [plant.capacity / plant.time_unit, storage, room(plant, plant.max_stock, plant.leftover)]
    )
    soft = np.flatnonzero(np.isfinite(limit))
    widened = Program(
        cost=np.append(np.zeros(columns), np.resize(_lateness(plant), limit.size)[soft]),
        matrix=sparse.hstack([program.matrix, sparse.csr_array((len(program.row_upper), len(soft)))]),
        row_lower=program.row_lower,
        row_upper=program.row_upper,
        lower=np.zeros(columns + len(soft)),
        upper=np.append(program.upper, np.full(len(soft), np.inf)),
        integer=np.append(program.integer, np.zeros(len(soft), dtype=bool)),
    )
    return with_rows(widened, sparse.hstack([rows[soft], -sparse.eye_array(len(soft))]), limit.ravel()[soft])


def _joined(items: list[str]) -> str:
    more = [f"and {len(items) - _MOST_ITEMS:,} more"] if len(items) > _MOST_ITEMS else []
    return "; ".join(items[:_MOST_ITEMS] + more) + "." if items else ""
