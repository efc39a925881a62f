"""The hunt for any valid schedule: annealing on the broken rules alone, with Morris's breakout weights.

A deadline that stays missed costs ever more, until other jobs make way for it.
"""

import math

import numpy as np

from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.metaheuristics.scheduling.annealing import Walk, anneal, keep_if_best
from shopbound.metaheuristics.scheduling.dispatch import dispatch
from shopbound.metaheuristics.scheduling.plan import Penalties, orders_of, plan_of, retime, usual_time

# These three are shares of a job's time. They found planted schedules soonest.
_TEMPERATURE = 0.06
_WEIGHT_STEP = 0.15
_FORBIDDEN = 1.0
_FADING = 0.98  # of each weight at each update, so that old trouble is forgotten
_MOVES_A_JOB = 50  # between updates


class Repair:
    def __init__(self, shop: Shop, walk: Walk) -> None:
        """The weight is the price of ending late, which under time warp is to end at the deadline."""
        self.shop = shop.without_costs()._replace(due=shop.deadline - 0.5, late_price=np.zeros(shop.jobs))
        self.walk = walk._replace(best_cost=np.full(1, math.inf))
        self._time, self._forbidden_weight = usual_time(shop), 0.0
        self.plan = plan_of(self.shop, dispatch(shop, "edd"), self._penalties())
        keep_if_best(self.shop, self.plan, self.walk)

    def work(self, moves: int, rng: np.random.Generator) -> Orders | None:
        shop, plan, walk = self.shop, self.plan, self.walk
        updates = max(1, moves // (_MOVES_A_JOB * shop.jobs))
        for _ in range(updates):
            anneal(shop, plan, walk, self._penalties(), _TEMPERATURE * self._time, moves // updates, rng)
            if walk.best_cost[0] < math.inf:
                return orders_of(walk.best_count, walk.best_job)
            self._update_weights()
        return None

    def _penalties(self) -> Penalties:
        return Penalties(1.0, _FORBIDDEN * self._time + self._forbidden_weight)

    def _update_weights(self) -> None:
        shop, plan, step = self.shop, self.plan, _WEIGHT_STEP * self._time
        line, position = plan.line_of, plan.position_of
        is_missed = plan.end[line, position] >= shop.deadline
        shop.late_price[:] = _FADING * shop.late_price + step * is_missed
        has_forbidden = plan.broken.sum() > is_missed.sum()
        self._forbidden_weight = _FADING * self._forbidden_weight + step / 4 * has_forbidden
        for own in range(shop.lines):
            retime(shop, plan, own, self._penalties())
