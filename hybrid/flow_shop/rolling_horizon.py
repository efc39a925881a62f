"""The rolling horizon of relax-and-fix: makes a relaxed plan whole a block at a time, earliest first."""

import dataclasses
import itertools
from collections.abc import Iterator

import numpy as np

from shopbound.core.arrays import Flags, Floats
from shopbound.core.run import Run
from shopbound.data.flow_shop.plant import NEGLIGIBLE, totals
from shopbound.models.flow_shop.matrices import Matrices
from shopbound.models.flow_shop.sub_mip import solve_sub_mip
from shopbound.models.solvers.program import Program

# A block is solved at its root node alone, so it must be small. Set-ups are harder to round than lots.
_SETUPS_A_BLOCK, _LOTS_A_BLOCK = 120, 250
_PERIODS_AHEAD = 2  # stay relaxed and free, to make up for what a block decides
_REACH = 2  # the units by which a quantity may move: enough to trade one product's time for another's
_GAP = 2e-4  # a block is only a start, which fix-and-optimise improves
_TIME_SHARES = 3  # a block may take about this many even shares of the time, since some blocks need no solve


def fix_setups(matrices: Matrices, values: Floats, run: Run) -> Floats | None:
    """Quantities stay continuous. A set-up that the relaxation has no use for is left out, if it can be."""
    program = matrices.program
    used = program.integer & (values > 1e-6)
    narrow = dataclasses.replace(program, upper=np.where(program.integer & ~used, 0.0, program.upper))
    return _fix(matrices, [narrow, program], used[matrices.setup], _SETUPS_A_BLOCK, values, run)


def fix_units(matrices: Matrices, values: Floats, run: Run) -> Floats | None:
    """For values whose set-ups are whole already."""
    programs = [neighbourhood(matrices, values), matrices.in_whole_units()]
    return _fix(matrices, programs, values[matrices.make] > NEGLIGIBLE, _LOTS_A_BLOCK, values, run)


def neighbourhood(matrices: Matrices, values: Floats) -> Program:
    """The program in whole units, with these set-ups, and quantities that are close to these."""
    program = matrices.in_whole_units()
    reach = _REACH * matrices.unit_columns()
    lower = np.maximum(np.ceil(values - 1e-6) - reach, 0.0)
    upper = np.minimum(np.floor(values + 1e-6) + reach, program.upper)
    return dataclasses.replace(
        program,
        lower=np.where(program.integer, lower, 0.0),
        upper=np.where(program.integer, upper, program.upper),
    )


def _fix(
    matrices: Matrices, programs: list[Program], work: Flags, size: int, values: Floats, run: Run
) -> Floats | None:
    """Each block takes the first of the programs that has a solution. None if it is left with none."""
    blocks, fixed = list(_blocks(matrices, work, size)), np.zeros(len(values), dtype=bool)
    for done, (products, periods) in enumerate(blocks):
        whole = matrices.columns_of(products, periods) & programs[0].integer
        if np.abs(values[whole] - np.rint(values[whole])).max(initial=0) > 1e-7:
            ahead = matrices.columns_of(products, slice(periods.start, periods.stop + _PERIODS_AHEAD))
            for program, free in [(programs[0], ahead), (programs[-1], np.ones_like(ahead))]:
                part = run.within(_TIME_SHARES * run.seconds_left / (len(blocks) - done - 1 + _TIME_SHARES))
                relaxed = dataclasses.replace(program, integer=whole)
                if (
                    found := solve_sub_mip(relaxed, free & ~fixed, values, part, nodes=1, gap=_GAP)
                ) is not None:
                    values = found
                    break
            else:
                return None
        fixed |= whole
    return values


def _blocks(matrices: Matrices, work: Flags, size: int) -> Iterator[tuple[Flags, slice]]:
    """Products and periods that hold about `size` of the cells marked, which are operations by period."""
    plant = matrices.plant
    counts = totals(work, plant.product, len(plant.products))
    a_period = counts.sum(axis=1).cumsum() / plant.periods
    groups = np.ceil(a_period / (a_period[-1] + 1) * np.ceil(a_period[-1] / size))
    span = max(1, int(size / (a_period[-1] + 1)))
    for first, group in itertools.product(range(0, plant.periods, span), np.unique(groups)):
        yield groups == group, slice(first, first + span)
