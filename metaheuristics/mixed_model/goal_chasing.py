"""Toyota's goal chasing (Monden), with each model as its own part."""

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import kernel
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import Mix, mix_of


def chase_goals(mix: Mix) -> Ints:
    """Each position takes the model that adds the least variation, which is the one furthest behind."""
    return _chase(*mix.kinds, mix.units)


@kernel
def _chase(demands: Ints, copies: Ints, units: int) -> Ints:
    """Models of equal demand take turns, so only the next of each kind is looked at."""
    order = np.empty(units, np.int64)
    behind, turn = np.zeros(len(demands), np.int64), np.zeros(len(demands), np.int64)
    for position in range(units):
        chosen = first_of_chosen = first = 0
        for kind in range(len(demands)):
            behind[kind] += demands[kind]
            if behind[kind] > behind[chosen]:
                chosen, first_of_chosen = kind, first
            first += copies[kind]
        order[position] = first_of_chosen + turn[chosen]
        turn[chosen] += 1
        if turn[chosen] == copies[chosen]:
            turn[chosen] = 0
            behind[chosen] -= units
    return order


def solve(instance: MixedModel, run: Run, _: Parameters) -> None:
    mix = mix_of(instance)
    run.offer(mix.solution(chase_goals(mix)))


METHOD = Heuristic(
    summary="Toyota's rule: always make the model that is furthest behind. It takes no heed of set-ups.",
    parameters=Parameters,
    solve=solve,
)
