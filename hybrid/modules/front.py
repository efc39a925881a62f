"""Stock size against mean assembly: what one more module buys."""

import numpy as np

from shopbound.core.front import FRONT_TOLERANCE, Archive, Values
from shopbound.core.method import Parameters, Tradeoff
from shopbound.core.run import Run
from shopbound.data.modules import Modules, ModuleStock, scoring
from shopbound.data.modules.instance import as_stock
from shopbound.data.modules.smallest import rank, small_stock
from shopbound.hybrid.modules import auto
from shopbound.hybrid.modules.bounds import swaps_before_mip
from shopbound.metaheuristics.modules import greedy
from shopbound.metaheuristics.modules.local_search import Search, SearchParameters

_MOST_SIZES = 300  # with more, each would get too little time, and only these are tried:
_SPREAD_SIZES = 20  # spread over the range, closer at the small end where the front is steep,
_NEAR = 3  # and so many on each side of the instance's own size.
_SWAPS_A_SIZE, _SHORTER_THAN_AUTO = 100_000, 5  # each size starts from its neighbour's stock, so needs less
_SWEEP_TIME_SHARE = 0.7  # the rest is for proofs


def measure(instance: Modules, stock: ModuleStock) -> Values:
    """The instance's own stock size sets no limit here."""
    size = len({frozenset(module) for module in stock.modules if module})
    return size, instance.replace(stock_size=max(1, size)).score(stock)


def trace(instance: Modules, run: Run, archive: Archive) -> None:
    """A quick stock of each size, then a better one, then proofs, nearest the given size first."""
    archive.offer(as_stock(instance, small_stock(instance)))
    archive.offer(as_stock(instance, instance._demand))
    every_size = range(rank(instance), len(instance._demand))
    unsettled = _sizes_to_try(instance, every_size)
    tries_all = len(unsettled) == len(every_size)
    _sweep(instance, unsettled, run, archive, swaps=0)
    swaps = min(_SWAPS_A_SIZE, swaps_before_mip(instance) // _SHORTER_THAN_AUTO)
    _sweep(instance, unsettled, run.within(_SWEEP_TIME_SHARE * run.seconds_left), archive, swaps)
    unsettled.sort(key=lambda size: abs(size - instance.stock_size))
    patience, all_proved = 1, True
    while unsettled and not run.should_stop():
        queue, patience = list(unsettled), 2 * patience
        for done, size in enumerate(queue):
            seconds = run.seconds_left * min(1, patience / (len(queue) - done))
            if not run.should_stop():
                part = _settle(instance.replace(stock_size=size), run, archive, seconds)
                is_settled = part.ledger.proved or part.ledger.why_infeasible is not None
                if is_settled or not part.should_stop():  # demands may be too fine for any proof
                    unsettled.remove(size)
                    all_proved &= is_settled
    archive.complete = tries_all and all_proved and not unsettled


def _sizes_to_try(instance: Modules, every_size: range) -> list[int]:
    if len(every_size) <= _MOST_SIZES:
        return list(every_size)
    near = range(instance.stock_size - _NEAR, instance.stock_size + _NEAR + 1)
    spread = np.geomspace(every_size.start, every_size.stop, _SPREAD_SIZES).round().astype(int).tolist()
    return sorted(size for size in {*near, *spread} if size in every_size)


def _start(sized: Modules, run: Run, archive: Archive, seconds: float) -> Run:
    """A run for one stock size, which holds the best stock known that is no larger."""
    part = run.apart(sized, seconds, FRONT_TOLERANCE)
    if fitting := [point for point in archive.points if point.values[0] <= sized.stock_size]:
        part.offer(fitting[-1].solution)
    return part


def _sweep(instance: Modules, sizes: list[int], run: Run, archive: Archive, swaps: int) -> None:
    """Grows each size's stock from the one below, and anneals it."""
    for done, size in enumerate(sizes):
        if run.should_stop():
            return
        sized = instance.replace(stock_size=size)
        # Small stocks get more of the time: they differ more, and all the others grow from them.
        part = _start(sized, run, archive, run.seconds_left * min(1, 3 / (len(sizes) - done + 2)))
        if smaller := [point.solution for point in archive.points if point.values[0] < size]:
            greedy.extend(sized, part, scoring.stock_of(sized, smaller[-1]))
        if swaps:
            Search(sized, SearchParameters()).work(part, swaps)
        if part.solution is not None:
            archive.offer(part.solution)


def _settle(sized: Modules, run: Run, archive: Archive, seconds: float) -> Run:
    """Solves one stock size, and puts its best stock in the archive."""
    part = _start(sized, run, archive, seconds)
    auto.solve(sized, part, Parameters())
    for warning in part.ledger.warnings:
        run.warn(warning)
    if part.solution is not None:
        archive.offer(part.solution)
    return part


TRADEOFF = Tradeoff[Modules](
    objectives=lambda _: ("Modules stocked", "Modules in the average product"), measure=measure, trace=trace
)
