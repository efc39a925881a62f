"""Branch and cut on the subtour LP, for costs that have a common step.

Each tree asks only for a tour up to a target just above the bound. That leaves it few arcs, and
prunes hard. If there is none the bound rises, and the next tree aims higher.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shopbound.core.arrays import Flags, Ints
from shopbound.core.run import Run
from shopbound.models.changeover.cuts import add_violated_cuts
from shopbound.models.changeover.duals import Duals
from shopbound.models.changeover.tour_lp import TourLP

SOURCE = "branch and cut"
_FIRST_SHARE = 1 / 16  # of the gap: the optimum is mostly near the bound, where a tree is small
_GROWTH = 1.6  # of the target's distance from the bound; modest, as a tree grows fast with it
_FEW_STEPS = 5  # in so little room, each further step doubles the arcs, so none is skipped
_CUT_ROUNDS = 4  # at a fractional node, after which branching gains more than cutting
_NODES_A_CLEAN_UP = 10  # slack cuts slow each pivot, but dropping them costs a call too
_TIE_BREAK = 1e-4  # well below any real difference between two arcs' scores
_FINEST_STEP, _MOST_STEPS = 1e-3, 1e8  # past these, HiGHS's tolerances blur a step


def can_branch(run: Run) -> bool:
    step = float(run.ledger.step or 0)
    return step >= _FINEST_STEP and run.objective < _MOST_STEPS * min(step, 1)


def branch_and_cut(root: TourLP, duals: Duals, run: Run) -> Iterator[int]:
    """Yields the pivots of each LP that it solves. It ends if a tree cannot be built or finished."""
    step, room = float(run.ledger.step or 0), 0.0
    caps = root.network.caps
    persistency: defaultdict[int, float] = defaultdict(float)
    if max(np.abs(duals.prices.leave).max(), caps[caps < np.inf].sum()) > _MOST_STEPS * min(step, 1):
        return
    while not run.should_stop():
        whole_room = run.objective - step - duals.bound
        room = max(_GROWTH * room, _FIRST_SHARE * whole_room, (run.bound or 0.0) - duals.bound)
        is_last = _GROWTH * room > whole_room > _FEW_STEPS * step
        aim = duals.bound + (whole_room if is_last else min(room, whole_room))
        target = step * math.ceil(aim / step - 1e-3)
        room = target - duals.bound
        core = duals.core(room + 1e-9 * target)
        if core is None:
            return
        tree = _Tree(root.on_arcs(core.arcs, duals.prices), run, target, step, persistency)
        yield from tree.search()
        if not tree.is_exhausted:
            return
        run.prove(min(run.objective, target + step), SOURCE)


@dataclass(frozen=True)
class _Node:
    free: Flags
    """The arcs that it may use."""
    forced: tuple[int, ...]


class _Tree:
    def __init__(
        self, lp: TourLP, run: Run, target: float, step: float, persistency: defaultdict[int, float]
    ) -> None:
        self.lp, self.run, self.target, self.step = lp, run, target, step
        self._persistency = persistency
        """How far from whole each arc's flow has been, summed over the branchings of all trees."""
        self._open = [_Node(np.ones(len(lp.tails), bool), ())]
        self.is_exhausted = False

    @property
    def _limit(self) -> float:
        """No tour worth finding lies under a node whose LP is above this."""
        worth_finding = min(self.target, self.run.objective - self.step)
        return worth_finding + min(self.step / 2, 1e-3 * self.step + 1e-7 * worth_finding)

    def search(self) -> Iterator[int]:
        """Depth first, forcing an arc before barring it."""
        lp, visited = self.lp, 0
        while self._open and (self.run.bound or 0) < self.target + self.step / 2:  # or CP-SAT was first
            node, visited = self._open.pop(), visited + 1
            lp.restrict(node.free, node.forced)
            rounds = 0
            while True:
                pivots = lp.pivots
                promising = lp.solve(self.run, limit=self._limit) and lp.value <= self._limit
                if not (lp.is_optimal or lp.is_ruled_out):
                    return
                yield lp.pivots - pivots
                fractional = np.flatnonzero(lp.support.flow < 1 - 1e-6)
                done_cutting = len(fractional) and rounds >= _CUT_ROUNDS
                if not promising or done_cutting or not add_violated_cuts(lp, self.run.rng):
                    break
                rounds += 1
            if promising and len(fractional):
                self._branch(node, fractional)
                if visited % _NODES_A_CLEAN_UP == 0:
                    lp.drop_slack_cuts()
            elif promising and not self._offer():
                return
        self.is_exhausted = True

    def _branch(self, node: _Node, fractional: Ints) -> None:
        lp, arc = self.lp, self._most_persistent(fractional)
        free = node.free & (lp.reduced <= self._limit - lp.value)
        free[list(node.forced)] = True
        without = free.copy()
        without[arc] = False
        self._open += [_Node(without, node.forced), _Node(free, (*node.forced, arc))]

    def _most_persistent(self, fractional: Ints) -> int:
        """Fischetti, Lodi and Toth's fractional persistency: an arc that other branchings do not settle.

        Where many LP solutions tie, the arc nearest a half mostly just moves the fractions elsewhere.
        """
        lp, scores = self.lp, {}
        for arc, flow in zip(lp.used[fractional].tolist(), lp.support.flow[fractional], strict=True):
            name, fraction = int(lp.tails[arc] * lp.network.nodes + lp.heads[arc]), min(flow, 1 - flow)
            self._persistency[name] += fraction
            scores[arc] = fraction * self._persistency[name] + _TIE_BREAK * self.run.rng.random()
        return int(max(scores, key=scores.__getitem__))

    def _offer(self) -> bool:
        """False for a whole solution that breaks a rule which no cut was found for."""
        network, (tails, heads, _) = self.lp.network, self.lp.support
        solution = network.solution(network.tour_along(heads[np.argsort(tails)]))
        if network.instance._violations(solution):
            return False
        self.run.offer(solution)
        return self.run.objective <= self.lp.value + self.step / 2
