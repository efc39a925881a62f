"""Why no plan exists: the demand that goes unmet, and how far the limits are from meeting it.

Both come from elastic programs, in which one kind of rule may be broken, at the only cost that there is.
"""

import dataclasses
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from shopbound.core.arrays import Floats
from shopbound.core.run import Run
from shopbound.core.wording import show_number
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.plant import NEGLIGIBLE, Plant
from shopbound.data.flow_shop.solutions import cleaned
from shopbound.data.flow_shop.tolerances import allowance_on
from shopbound.models.flow_shop.matrices import Matrices, matrices_of, sparse_matrix, with_rows
from shopbound.models.solvers.backends import solve_program
from shopbound.models.solvers.program import Outcome, Program

_MOST_LOTS_FOR_MIP = 600  # beyond this, a MIP would not come close in its few seconds
_SECONDS_A_MIP = 2.0  # up to four are solved, and none of them changes the verdict
_SHARE_FOR_LP = 0.7  # of the time left: an unfinished LP says nothing, and the first one matters most
_MOST_ITEMS = 8  # in one sentence, so that it can still be read
_SURE_SHORTAGE = 1e-3  # far above an LP's tolerance, since a shortage is taken as proof
_LATER_IS_BETTER = 1e-3  # so that a lack is told in the period where it bites
_TIME, _STOCK = ("capacity",), ("max_stock", "storage")


def evident_cause(plant: Plant) -> str | None:
    """A reason that takes no solver to see."""
    return _joined(list(_evident_causes(plant))) or None


def _evident_causes(plant: Plant) -> Iterator[str]:
    period, held, show = plant.period_names, plant.forced_stock, show_number
    limits = [
        (f"the max_stock of {name!r}", plant.max_stock[p], held[p], plant.most_surplus[p], plant.min_stock[p])
        for p, name in enumerate(plant.products)
    ]
    limits.append(("the storage", plant.storage, held.sum(axis=0), plant.most_storage, plant.min_stock))
    for name, limit, stock, room, least in limits:
        keeping = " that keeps min_stock" if least.any() else ""
        for t in np.flatnonzero(room < 0)[:1]:
            yield (
                f"{name} is {show(stock[t] - limit[t])} too small after period {period[t]}, "
                f"when even the leanest plan{keeping} holds {show(stock[t])}"
            )
    lack = (plant.net_demand - plant.most_lost).cumsum(axis=1)
    is_sure = lack > NEGLIGIBLE / 2 + scoring.FLOAT_NOISE * plant.most_lost.cumsum(axis=1)
    unserved = is_sure & ~plant.has_route[:, None] & (plant.for_sale.cumsum(axis=1) == 0)
    for p in np.flatnonzero(unserved.any(axis=1)).tolist():
        t = unserved[p].argmax()
        yield (
            f"{plant.products[p]!r} is {show(lack[p, t])}{_short_of(plant, p)} in period {period[t]}, "
            "as no machine makes it and it has no outside cost by then"
        )


def _short_of(plant: Plant, p: int) -> str:
    return " short of its demand and min_stock" if plant.min_stock[p].any() else " short"


def _wanted(plant: Plant) -> str:
    return "demand and safety stock" if plant.min_stock.any() else "demand"


def is_large(plant: Plant) -> bool:
    return plant.time.size > _MOST_LOTS_FOR_MIP


def explain(plant: Plant, run: Run) -> str:
    """For a plant that is known to be infeasible."""
    ways = (explain_by_lp, _explain_by_mip) if is_large(plant) else (_explain_by_mip, explain_by_lp)
    found = evident_cause(plant) or ways[0](plant, run) or ways[1](plant, run)
    return (
        found
        or f"the machines and stores cannot meet all {_wanted(plant)}. A longer time limit may show where."
    )


def explain_by_lp(plant: Plant, run: Run) -> str | None:
    """An explanation from here is also a proof."""
    short, is_least = _unmet_demand(plant, run, relaxed=True)
    if not is_least or short.sum() < _SURE_SHORTAGE + 1e-7 * plant.net_demand.sum():
        return None
    lead = f"{_wanted(plant)} cannot be met, even with fractions of units and of set-ups. By LP figures,"
    mends = _mends(plant, run, ("That LP needs", "Or it needs"), relaxed=True)
    return " ".join([lead, _shortages(plant, short), *mends])


def _explain_by_mip(plant: Plant, run: Run) -> str | None:
    short, is_least = _unmet_demand(plant, run, relaxed=False)
    if not short.any():
        return None
    closest = "a plan that comes closest" if is_least else "the closest plan found"
    lead = f"{_wanted(plant)} cannot be met. In {closest},"
    mends = _mends(
        plant, run, (f"All {_wanted(plant)} could be met with", "Or it could be met with"), relaxed=False
    )
    return " ".join([lead, _shortages(plant, short), *mends])


def _elastic_demand(plant: Plant) -> tuple[Matrices, Program]:
    """Every product can be bought. A purchase of what is not for sale is demand unmet."""
    matrices = matrices_of(dataclasses.replace(plant, for_sale=np.ones_like(plant.for_sale)))
    cost = np.zeros_like(matrices.program.cost)
    cost[matrices.buy] = ~plant.for_sale * _lateness(plant)
    return matrices, dataclasses.replace(matrices.exact(), cost=cost, constant=0.0)


def _elastic_limits(plant: Plant, lifted: tuple[str, ...]) -> tuple[Matrices, Program]:
    """Some of `capacity`, `max_stock` and `storage` are lifted, and come back as rows that may be passed."""
    loose = matrices_of(dataclasses.replace(plant, **{key: getattr(plant, key) + np.inf for key in lifted}))
    program, cells = loose.exact(), loose.surplus.size
    columns = len(program.cost)
    stocks = sparse_matrix((cells, columns), (np.arange(cells), loose.surplus.ravel(), 1))
    rows = sparse.vstack(
        [program.matrix[np.append(loose.capacity_rows, loose.storage_rows)], stocks], format="csr"
    )
    load = np.where(np.isfinite(loose.plant.capacity), np.inf, plant.capacity)  # else it is a row already
    limit = np.vstack([load / plant.time_unit, plant.most_storage, plant.most_surplus])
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
    return loose, with_rows(
        widened, sparse.hstack([rows[soft], -sparse.eye_array(len(soft))]), limit.ravel()[soft]
    )


def _lateness(plant: Plant) -> Floats:
    return 1 + _LATER_IS_BETTER * np.arange(plant.periods)[::-1] / plant.periods


def _solve(program: Program, run: Run, relaxed: bool) -> Outcome:
    if not relaxed:
        return solve_program(program, run.within(min(_SECONDS_A_MIP, run.seconds_left / 3)))
    linear = dataclasses.replace(program, integer=np.zeros_like(program.integer))
    outcome = solve_program(linear, run.within(_SHARE_FOR_LP * run.seconds_left), options={"solver": "ipm"})
    return outcome if outcome.status == "optimal" else Outcome("stopped")


def _unmet_demand(plant: Plant, run: Run, relaxed: bool) -> tuple[Floats, bool]:
    """By product and period, and whether no plan leaves less."""
    matrices, program = _elastic_demand(plant)
    outcome = _solve(program, run, relaxed)
    bought = np.zeros_like(plant.net_demand) if outcome.values is None else outcome.values[matrices.buy]
    return np.where(~plant.for_sale & (bought > NEGLIGIBLE), bought, 0.0), outcome.status == "optimal"


def _shortages(plant: Plant, short: Floats) -> str:
    return _largest(
        plant, short, [(f"{name!r} is ", _short_of(plant, p)) for p, name in enumerate(plant.products)]
    )


def _mends(plant: Plant, run: Run, leads: tuple[str, str], relaxed: bool) -> list[str]:
    """More time, and more room for stock, where either alone will do."""
    mends = [mend for lifted in (_TIME, _STOCK) if (mend := _mend(plant, run, lifted, relaxed))]
    mends = mends or [_mend(plant, run, _TIME + _STOCK, relaxed)]
    return [f"{lead} {mend}" for lead, mend in zip(leads, mends, strict=False) if mend]


def _mend(plant: Plant, run: Run, lifted: tuple[str, ...], relaxed: bool) -> str:
    """By how much a plan passes these limits, when it passes them by little. Empty if none is found."""
    matrices, program = _elastic_limits(plant, lifted)
    values = _solve(program, run, relaxed).values
    if values is None:
        return ""
    if relaxed:
        load = (program.matrix @ values)[matrices.capacity_rows] * plant.time_unit
        held = values[matrices.surplus] + plant.forced_stock
    else:
        quantities = cleaned(plant, matrices.quantities(values))
        load, held = scoring.load(plant, quantities.make), scoring.stock(plant, quantities)
    over = np.vstack([load - plant.capacity, held - plant.max_stock, held.sum(axis=0) - plant.storage])
    noise = np.full_like(over, NEGLIGIBLE)
    noise[: len(load)] = allowance_on(plant, plant.capacity, plant.time_unit)
    names = [f" more time on {name!r}" for name in plant.machines]
    names += [*(f" more max_stock for {name!r}" for name in plant.products), " more storage"]
    return _largest(plant, np.where(over > noise, over, 0.0), [("", name) for name in names])


def _largest(plant: Plant, amounts: Floats, wordings: list[tuple[str, str]]) -> str:
    """Each row's amounts stand between its two words. Where there are many, the largest come first."""
    cells = np.argwhere(amounts.T > 0).tolist()
    if len(cells) > _MOST_ITEMS:
        cells.sort(key=lambda cell: -amounts[cell[1], cell[0]])
    return _joined(
        [
            f"{show_number(amounts[row, t]).join(wordings[row])} in period {plant.period_names[t]}"
            for t, row in cells
        ]
    )


def _joined(items: list[str]) -> str:
    more = [f"and {len(items) - _MOST_ITEMS:,} more"] if len(items) > _MOST_ITEMS else []
    return "; ".join(items[:_MOST_ITEMS] + more) + "." if items else ""
