"""What a new process costs: once warm, and the first time, when it compiles."""

import statistics
import sys
import tempfile

from processes import SHOPBOUND, measure
from publishing import command_line, markdown_table, publish

from shopbound.data.examples import FOLDER as EXAMPLES

DEMO = [
    *("sequence", EXAMPLES / "kitchen-orders.csv", "--id", "order", "--by", "shape,color"),
    *("--weight", "shape=6", "--changeovers", f"color={EXAMPLES / 'kitchen-colors.csv'}"),
]
COMMANDS = {
    "`--help`": ["--help"],
    "`make demo`'s `sequence`": DEMO,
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
        with tempfile.TemporaryDirectory() as cache:
            first, *later = (seconds([*SHOPBOUND, *words], NUMBA_CACHE_DIR=cache) for _ in range(4))
        warm = statistics.median(later)
        rows.append([name, f"{first:.1f}", f"{warm:.2f}", f"{warm / unit:.1f}"])
    rows += [
        [f"`import {peer}`", "", f"{taken:.2f}", f"{taken / unit:.1f}"] for peer, taken in imports.items()
    ]
    return markdown_table(["Command", "First run, s", "Later runs, s", "÷ importing CP-SAT"], rows)


if __name__ == "__main__":
    publish("benchmarks.md", "start-up", table(), command_line(__doc__).parse_args().write)
