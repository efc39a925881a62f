"""Races `auto` against LKH-3, PyVRP, OR-Tools routing and plain CP-SAT, on 1,000 batches and on TSPLIB."""

import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from peers import PEERS
from publishing import command_line, markdown_table, publish

import shopbound
from shopbound.data.changeover.costs import all_arcs
from shopbound.data.changeover.network import Network

FAMILIES = {"random": 50, "unit": 500, "paint": 50}
PEER_SECONDS, PEER_SECONDS_ON_TSPLIB = 10, 2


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


def peer_lap(instance: shopbound.Changeover, name: str, seconds: float) -> Lap:
    began = time.perf_counter()
    network = Network(instance)
    costs = np.nan_to_num(all_arcs(network.costs), posinf=0).astype(np.int64)
    answer = PEERS[name](costs, seconds)
    taken = time.perf_counter() - began
    return Lap(
        None if answer.tour is None else instance.score(network.solution(answer.tour)), taken, answer.proved
    )


def our_lap(instance: shopbound.Changeover, threads: int, seconds: float, enough: float | None = None) -> Lap:
    began = time.perf_counter()
    result = shopbound.solve(instance, threads=threads, time_limit=seconds, lower_bound=enough)
    return Lap(result.objective, time.perf_counter() - began, result.status == "optimal", result.bound)


def warm_up() -> None:
    for family, levels in FAMILIES.items():
        instance = shopbound.generate(
            "changeover", family=family, levels=levels // 4, batches=levels // 2 + 100
        )
        shopbound.solve(instance, time_limit=2, threads=1)
    for name in PEERS:
        peer_lap(shopbound.generate("changeover", levels=5, batches=10), name, 0.1)


def generated_race(batches: int, seeds: int) -> str:
    rows = []
    for family, levels in FAMILIES.items():
        for seed in range(1, seeds + 1):
            instance = shopbound.generate(
                "changeover", family=family, levels=levels, batches=batches, seed=seed
            )
            peers = [peer_lap(instance, name, PEER_SECONDS) for name in PEERS]
            lkh = peers[0]
            # Paint-like costs are not proved at this size, so there the finish is LKH-3's tour.
            enough = lkh.objective if family == "paint" else None
            ours = [our_lap(instance, threads, lkh.seconds, enough) for threads in (1, 2)]
            ratios = " / ".join(f"{lap.seconds / lkh.seconds:.3f}" for lap in ours)
            rows.append([f"{family}, seed {seed}", *ours, ratios, *peers])
            print(*rows[-1], sep=" | ", flush=True)
    return markdown_table(["Costs", "Ours, 1 thread", "Ours, 2 threads", "Time ÷ LKH-3's", *PEERS], rows)


def tsplib_race(folder: Path) -> str:
    laps: dict[str, list[Lap]] = {}
    files = sorted(folder.glob("*.atsp"))
    for instance in map(shopbound.read, files):
        for threads, name in ((1, "Ours, 1 thread"), (2, "Ours, 2 threads")):
            laps.setdefault(name, []).append(our_lap(instance, threads, 60))
        for name in PEERS:
            laps.setdefault(name, []).append(peer_lap(instance, name, PEER_SECONDS_ON_TSPLIB))
    optima, lkh = [lap.bound for lap in laps["Ours, 1 thread"]], laps["LKH-3"]
    rows = []
    for name, own in laps.items():
        seconds = sum(lap.seconds for lap in own)
        found = sum(lap.objective == optimum for lap, optimum in zip(own, optima, strict=True))
        slower = sum(lap.seconds > rival.seconds for lap, rival in zip(own, lkh, strict=True))
        ratio = seconds / sum(lap.seconds for lap in lkh)
        rows.append([name, found, sum(lap.proved for lap in own), f"{seconds:.1f}", f"{ratio:.2f}", slower])
    columns = ["Solver", f"Optima found, of {len(files)}", "Proved", "Seconds in all", "÷ LKH-3's"]
    return markdown_table([*columns, "Instances slower than LKH-3"], rows)


if __name__ == "__main__":
    parser = command_line(__doc__)
    parser.add_argument("--tsplib", type=Path, help="a folder of TSPLIB's .atsp files")
    parser.add_argument("--batches", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=3, help="0 leaves the generated instances out")
    options = parser.parse_args()
    warm_up()
    if options.tsplib:
        publish("benchmarks.md", "tsplib", tsplib_race(options.tsplib), options.write)
    if options.seeds:
        publish("benchmarks.md", "race", generated_race(options.batches, options.seeds), options.write)
