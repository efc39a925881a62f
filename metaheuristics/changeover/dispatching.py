"""A sequence built one batch at a time, as the LFS rule and the ants do."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.run import Run
from shopbound.data.changeover.costs import Costs, arc
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.precedence import Precedence
from shopbound.metaheuristics.changeover.ordering import restore_precedence
from shopbound.metaheuristics.operators.mutation import exchange

_LOOKUPS_A_CALL = 2_000_000  # a few milliseconds, as a kernel ignores Ctrl-C


class Partial(NamedTuple):
    """Liao's partial sequence, with what is known of the unscheduled batches."""

    order: Ints
    """The scheduled batches, then the unscheduled ones, then the depot."""
    unscheduled_at: Ints
    """[stage, level]: how many unscheduled batches have that level."""
    waiting: Ints
    """How many of each batch's predecessors are unscheduled."""
    precedence: Precedence
    batches: int


def empty_sequence(network: Network) -> Partial:
    levels = network.level[: network.batches].T
    unscheduled_at = np.array([np.bincount(stage, minlength=levels.max() + 1) for stage in levels])
    waiting = np.bincount(network.precedence.pairs[:, 1], minlength=network.nodes)
    return Partial(np.arange(network.nodes), unscheduled_at, waiting, network.precedence, network.batches)


def build(empty: Partial, run: Run, extend: Callable[[Partial, int, int], None]) -> Ints:
    """Has `extend` fill the positions, a range at a time. If the run stops, the rest keep their order."""
    partial = Partial(
        empty.order.copy(), empty.unscheduled_at.copy(), empty.waiting.copy(), empty.precedence, empty.batches
    )
    stride = max(1, _LOOKUPS_A_CALL // (empty.batches * len(empty.unscheduled_at)))
    for begin in range(0, empty.batches, stride):
        if begin and run.should_stop():
            restore_precedence(partial.precedence, partial.order, partial.waiting)
            break
        extend(partial, begin, min(begin + stride, empty.batches))
    return partial.order


@lean_kernel
def flexibility(costs: Costs, partial: Partial, batch: int) -> int:
    """The other unscheduled batches that share a level, each counted once for each level shared."""
    count = 0
    for stage in range(len(partial.unscheduled_at)):
        count += partial.unscheduled_at[stage, costs.level[batch, stage]] - 1
    return count


@lean_kernel
def setup_before(costs: Costs, partial: Partial, position: int, batch: int) -> float:
    """What it costs to run a batch next. The first batch follows the depot, if there is one."""
    return arc(costs, partial.order[position - 1], batch) if position or costs.depot >= 0 else 0.0


@lean_kernel
def schedule(costs: Costs, partial: Partial, position: int, chosen: int) -> None:
    """Runs the batch at `order[chosen]` next."""
    batch, precedence = partial.order[chosen], partial.precedence
    exchange(partial.order, position, chosen)
    for stage in range(len(partial.unscheduled_at)):
        partial.unscheduled_at[stage, costs.level[batch, stage]] -= 1
    for pair in range(precedence.first_pair[batch], precedence.first_pair[batch + 1]):
        partial.waiting[precedence.pairs[pair, 1]] -= 1
