"""What a new process costs: the first time, with nothing compiled, and once all is."""

import fcntl
import statistics
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from processes import SHOPBOUND, measure
from publishing import command_line, markdown_table, publish

import shopbound
from shopbound.data.examples import FOLDER as EXAMPLES

KITCHEN = [
    *("sequence", EXAMPLES / "kitchen-orders.csv", "--id", "order", "--by", "shape,color"),
    *("--weight", "shape=6", "--changeovers", f"color={EXAMPLES / 'kitchen-colors.csv'}"),
]
COMMANDS = {
    "`--help`": ["--help"],
    "`make demo`'s `schedule`": ["schedule", "week.xlsx", "-o", "plan.html", "-o", "plan.xlsx"],
    "`solve`, 20 batches": ["solve", "batches.json"],
    "`sequence`, the tutorial's kitchen orders": KITCHEN,
    "`level`, with set-ups": ["level", EXAMPLES / "demand.csv", "--setup-weight", 5],
    "`modules`": ["modules", EXAMPLES / "sales.csv", "--stock-size", 12],
    "`solve`, the flow-shop paper's example": ["solve", EXAMPLES / "asadi-1.json"],
}
PEERS = ["ortools.sat.python.cp_model", "pyvrp", "elkai"]


def seconds(words: list[object], **variables: str) -> float:
    ended = measure(words, **variables)
    if ended.status:
        raise SystemExit(f"{words} ended with status {ended.status}")
    return ended.seconds


def table() -> str:
    imports = {
        peer: statistics.median(seconds([sys.executable, "-c", f"import {peer}"]) for _ in range(3))
        for peer in PEERS
    }
    unit, rows = imports[PEERS[0]], []
    for name, words in COMMANDS.items():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            first = seconds([*SHOPBOUND, *words], NUMBA_CACHE_DIR=cache, SHOPBOUND_COMPILE_FIRST="0")
            for lock in Path(cache).rglob("*.lock"):
                with lock.open() as file:
                    fcntl.flock(file, fcntl.LOCK_EX)  # waits for the compiler in the background
            later = [seconds([*SHOPBOUND, *words], NUMBA_CACHE_DIR=cache) for _ in range(3)]
        warm = statistics.median(later)
        rows.append([name, f"{first:.1f}", f"{warm:.2f}", f"{warm / unit:.1f}"])
    rows += [
        [f"`import {peer}`", "", f"{taken:.2f}", f"{taken / unit:.1f}"] for peer, taken in imports.items()
    ]
    return markdown_table(["Command", "First run, s", "Later runs, s", "÷ importing CP-SAT"], rows)


if __name__ == "__main__":
    options = command_line(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        seconds([*SHOPBOUND, "schedule", "--template", "week.xlsx"])
        shopbound.write(
            shopbound.generate("changeover", family="paint", levels=6, batches=20), "batches.json"
        )
        publish("benchmarks.md", "start-up", table(), options.write)
