"""The trade-off of set-ups against variation.

A weight on set-ups finds only the corners of the front's hull. To settle a number of set-ups S, the
dynamic program also counts them, under the weight that makes the hull level at S.
"""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.errors import InvalidSolution
from shopbound.core.front import Archive, Values
from shopbound.core.method import Tradeoff
from shopbound.core.run import Run
from shopbound.data.mixed_model import MixedModel, ModelSequence, scoring
from shopbound.data.mixed_model.mix import Mix, mix_of
from shopbound.hybrid.mixed_model.bounds import quick_width
from shopbound.metaheuristics.mixed_model.local_search import even_runs
from shopbound.models.mixed_model import beam
from shopbound.models.mixed_model.assignment import least_variation
from shopbound.models.mixed_model.lagrangian import costs_to_go, table_fits
from shopbound.models.mixed_model.multipliers import better_prices

_WEIGHT_SPACING = 1.4  # weights are rounded to its powers, so that nearby points share their prices
_WIDENING = 8  # faster than auto's, as each width is tried for every open number of set-ups
_FIRST_WEIGHT_RATIO = 3.0  # between the weights of a first, coarse pass over the front
# Stages of the multipliers' schedule. The later ones are slow, and each weight needs its own prices.
_FIRST_PRICE_STAGES, _PRICE_STAGES = 2, 4


def measure(instance: MixedModel, solution: ModelSequence) -> Values:
    if violations := instance.violations(solution):
        raise InvalidSolution(violations)
    return scoring.setups(solution.sequence), float(scoring.variation(solution.sequence))


def trace(instance: MixedModel, run: Run, archive: Archive) -> None:
    mix = replace(mix_of(instance), setup_weight=0.0, variation_weight=1.0)
    most_saved = mix.units * int(mix.demand[0]) ** 2  # more variation than any one set-up saves
    powers = range(-2, int(math.log(most_saved, _FIRST_WEIGHT_RATIO)))
    weighted = [replace(mix, setup_weight=_FIRST_WEIGHT_RATIO**power) for power in powers]
    for one in (replace(mix, variation_weight=0.0), mix, *weighted[::2]):
        if archive.points and run.should_stop():
            return
        archive.offer(mix.solution(even_runs(one)))
    if not (levellest := least_variation(mix, run)):
        return
    most_setups, _ = archive.offer(mix.solution(levellest[0]))
    for one in filter(table_fits, weighted if quick_width(mix) else ()):
        for prices in islice(better_prices(one, run), _FIRST_PRICE_STAGES - 1, _FIRST_PRICE_STAGES):
            for order in beam.search(costs_to_go(one, prices), quick_width(mix), math.inf, run).orders:
                archive.offer(mix.solution(order))
    archive.complete = _settle(mix, np.arange(len(mix.names), int(most_setups)), run, archive)


def _settle(mix: Mix, unsettled: Ints, run: Run, archive: Archive) -> bool:
    """Proves that no sequence with any of these numbers of set-ups beats the archive."""
    prices: dict[float, Floats] = {}
    width, widest = quick_width(mix), beam.widest_beam(mix) // 2
    while len(unsettled) and 0 < width < widest * _WIDENING:
        for setups in unsettled[::-1].tolist():
            if run.should_stop():
                return False
            weight = _weight_at(archive, setups)
            one = replace(mix, setup_weight=weight)
            if setups not in unsettled or not table_fits(one):
                continue
            if weight not in prices:
                *_, prices[weight] = np.zeros(mix.units + 1), *islice(better_prices(one, run), _PRICE_STAGES)
            cutoff = float(_to_beat(one, archive, np.array([setups]))[0])
            found = beam.search(costs_to_go(one, prices[weight]), min(width, widest), cutoff, run, setups)
            for order in found.orders:
                archive.offer(mix.solution(order))
            unsettled = unsettled[(unsettled > setups) | (_to_beat(one, archive, unsettled) > found.bound)]
        unsettled = unsettled[unsettled < archive.points[-1].values[0]]
        width *= _WIDENING
    return not len(unsettled)


def _to_beat(mix: Mix, archive: Archive, setups: Ints) -> Floats:
    """With so many set-ups, a new point costs less than this: variations differ by 1 / D or more."""
    known_setups, variations = np.array([point.values for point in archive.points]).T
    least: Floats = variations[np.searchsorted(known_setups, setups, side="right") - 1]
    return least - 0.5 / mix.units + mix.setup_weight * setups


def _weight_at(archive: Archive, setups: int) -> float:
    """About how much variation the next set-up saves, along the lower hull of the points."""
    hull: list[Values] = []
    for point in archive.points:
        while len(hull) > 1 and _saving(hull[-2], hull[-1]) <= _saving(hull[-1], point.values):
            hull.pop()
        hull.append(point.values)
    after = next((k for k, corner in enumerate(hull) if corner[0] > setups), None)
    if after is None:
        return 0.0
    return float(_WEIGHT_SPACING ** round(math.log(_saving(hull[after - 1], hull[after]), _WEIGHT_SPACING)))


def _saving(before: Values, after: Values) -> float:
    return (before[1] - after[1]) / (after[0] - before[0])


TRADEOFF = Tradeoff[MixedModel](objectives=lambda _: ("set-ups", "variation"), measure=measure, trace=trace)
