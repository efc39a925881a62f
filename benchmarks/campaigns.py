"""What a campaign costs beyond its runs, what a second job gains, and the papers' comparisons."""

import json
import re
import shlex
import subprocess
import tempfile
import time
from pathlib import Path

from processes import SHOPBOUND
from publishing import DOCS, command_line, markdown_table, publish

PAGE = "gap-reports.md"

TINY = {"format": 1, "problem": "mixed-model", "demand": {"A": 2, "B": 1}}
TRIVIAL = 'def solve(instance, run):\n    return {"sequence": ["A", "B", "A"]}\n'
REAL = "compare suite:liao --methods liao-aco,meloni-ga --guide none --time-limit 600"


def timed(words: list[str]) -> tuple[float, dict]:
    """A whole command's seconds and JSON. It starts in a new folder, so it finds no run stored."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.json").write_text(json.dumps(TINY))
        Path(folder, "trivial.py").write_text(TRIVIAL)
        command = [*SHOPBOUND, *words, "--json"]
        began = time.perf_counter()
        printed = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout
        seconds = time.perf_counter() - began
    comparison = json.loads(printed)
    if any(row["solved"] < row["runs"] for row in comparison["summary"]):
        raise SystemExit(f"Some runs had no solution: {shlex.join(words)}")
    return seconds, comparison


def overhead() -> list[object]:
    seconds, found = timed(
        shlex.split("compare tiny.json --methods trivial.py:solve --guide none --seeds 1000")
    )
    runs = len(found["runs"])
    return [f"{runs:,} trivial runs", f"{seconds:.1f}", f"{1000 * seconds / runs:.1f} ms a run"]


def jobs(seeds: int) -> list[list[object]]:
    timed(shlex.split(f"{REAL} --iterations 1"))  # compiles the kernels
    (one, alone), (two, together) = (
        timed(shlex.split(f"{REAL} --iterations 200 --seeds {seeds} --jobs {count}")) for count in (1, 2)
    )
    if [run["objective"] for run in alone["runs"]] != [run["objective"] for run in together["runs"]]:
        raise SystemExit("One job and two did not do the same work.")
    runs = f"{len(alone['runs'])} runs of `liao-aco` and `meloni-ga`"
    inside = [sum(run["seconds"] for run in found["runs"]) for found in (alone, together)]
    return [
        [f"{runs}, one job", f"{one:.1f}", ""],
        ["The same, two jobs", f"{two:.1f}", f"{one / two:.2f} times as fast"],
        ["Inside those runs, one job", f"{inside[0]:.1f}", ""],
        ["Inside those runs, two jobs", f"{inside[1]:.1f}", f"{inside[1] / inside[0]:.2f} times as long"],
    ]


def papers() -> str:
    """Runs the command as the docs print it."""
    (command,) = re.findall(r"^shopbound (compare suite:meloni .*? --out papers)$", _page(), re.M | re.S)
    seconds, found = timed(shlex.split(command.replace("\\\n", " ")))
    rows = [
        [
            row["group"],
            f"`{row['method']}`",
            *(f"{100 * row[gap]:.2f}" for gap in ("mean_gap", "worst_gap")),
            f"{row['optima']}/{row['runs']}",
            f"{row['mean_seconds']:.3f}",
        ]
        for row in found["summary"]
    ]
    proved = [row["proved"] for row in found["baselines"]]
    return (
        markdown_table(["Suite", "Method", "Mean gap %", "Worst gap %", "Optima", "Time s"], rows)
        + f"\n\nThe command took {seconds:.0f} s, and proved {sum(proved)} of the {len(proved)} optima."
    )


def _page() -> str:
    return (DOCS / PAGE).read_text("utf-8")


if __name__ == "__main__":
    parser = command_line(__doc__)
    parser.add_argument("--only", choices=["campaigns", "papers"], help="measure one of the two tables")
    parser.add_argument("--seeds", type=int, default=14, help="seeds of the real runs")
    arguments = parser.parse_args()
    if arguments.only != "papers":
        table = markdown_table(["Campaign", "Seconds", "Result"], [overhead(), *jobs(arguments.seeds)])
        publish(PAGE, "campaigns", table, arguments.write)
    if arguments.only != "campaigns":
        publish(PAGE, "papers", papers(), arguments.write)
