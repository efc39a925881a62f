"""One timed run on a changeover instance, ours or a peer's, from the loaded instance to its answer."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from peers import PEERS, Answer

import shopbound
from shopbound.data.changeover.costs import all_arcs
from shopbound.data.changeover.network import Network

FAMILIES = {"random": 50, "unit": 500, "paint": 50}


@dataclass
class Lap:
    objective: float | None
    seconds: float
    proved: bool
    bound: float | None = None

    def __str__(self) -> str:
        found = "none" if self.objective is None else f"{self.objective:,.0f}"
        bound = f" (≥ {self.bound:,.0f})" if self.bound and not self.proved else ""
        digits = 2 if self.seconds < 1 else 1
        return f"{f'**{found}**' if self.proved else found}{bound} in {self.seconds:.{digits}f} s"


def peer_lap(
    instance: shopbound.Changeover, peer: Callable[[np.ndarray, float], Answer], seconds: float = 0
) -> Lap:
    began = time.perf_counter()
    network = Network(instance)
    costs = np.nan_to_num(all_arcs(network.costs), posinf=0).astype(np.int64)
    answer = peer(costs, seconds)
    taken = answer.seconds or time.perf_counter() - began
    return Lap(
        None if answer.tour is None else instance.score(network.solution(answer.tour)), taken, answer.proved
    )


def our_lap(instance: shopbound.Changeover, threads: int, seconds: float) -> Lap:
    began = time.perf_counter()
    result = shopbound.solve(instance, threads=threads, time_limit=seconds)
    return Lap(result.objective, time.perf_counter() - began, result.status == "optimal", result.bound)


def warm_up() -> None:
    """Compiles and imports all that a timed run needs."""
    for family, levels in FAMILIES.items():
        for batches in (60, 600):
            instance = shopbound.generate("changeover", family=family, levels=levels // 2, batches=batches)
            shopbound.solve(instance, time_limit=2, threads=1)
    for peer in PEERS.values():
        peer_lap(shopbound.generate("changeover", levels=5, batches=10), peer, 0.1)
