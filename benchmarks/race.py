"""Races `auto` against LKH-3, PyVRP, OR-Tools routing and plain CP-SAT, on 1,000 batches and on TSPLIB."""

from pathlib import Path

from laps import FAMILIES, Lap, our_lap, peer_lap, warm_up
from peers import PEERS
from publishing import command_line, markdown_table, publish

import shopbound

PEER_SECONDS, PEER_SECONDS_ON_TSPLIB = 10, 2


def generated_race(batches: int) -> str:
    rows = []
    for family, levels in FAMILIES.items():
        instance = shopbound.generate("changeover", family=family, levels=levels, batches=batches, seed=1)
        peers = [peer_lap(instance, peer, PEER_SECONDS) for peer in PEERS.values()]
        rows.append([family, our_lap(instance, 1, PEER_SECONDS), *peers])
    return markdown_table(["Costs", "Ours", *PEERS], rows)


def tsplib_race(folder: Path) -> str:
    laps: dict[str, list[Lap]] = {}
    files = sorted(folder.glob("*.atsp"))
    for instance in map(shopbound.read, files):
        for threads, name in ((1, "Ours, 1 thread"), (2, "Ours, 2 threads")):
            laps.setdefault(name, []).append(our_lap(instance, threads, 60))
        for name, peer in PEERS.items():
            laps.setdefault(name, []).append(peer_lap(instance, peer, PEER_SECONDS_ON_TSPLIB))
    optima, lkh = [lap.bound for lap in laps["Ours, 1 thread"]], laps["LKH-3, tuned"]
    rows = []
    for name, own in laps.items():
        seconds = sum(lap.seconds for lap in own)
        found = sum(lap.objective == optimum for lap, optimum in zip(own, optima, strict=True))
        slower = sum(lap.seconds > rival.seconds for lap, rival in zip(own, lkh, strict=True))
        ratio = seconds / sum(lap.seconds for lap in lkh)
        rows.append([name, found, sum(lap.proved for lap in own), f"{seconds:.1f}", f"{ratio:.2f}", slower])
    columns = ["Solver", f"Optima found, of {len(files)}", "Proved", "Seconds in all", "÷ tuned LKH-3's"]
    return markdown_table([*columns, "Instances slower than it"], rows)


if __name__ == "__main__":
    parser = command_line(__doc__)
    parser.add_argument("--tsplib", type=Path, help="a folder of TSPLIB's .atsp files")
    parser.add_argument("--batches", type=int, default=1000)
    options = parser.parse_args()
    warm_up()
    if options.tsplib:
        publish("benchmarks.md", "tsplib", tsplib_race(options.tsplib), options.write)
    publish("benchmarks.md", "race", generated_race(options.batches), options.write)
