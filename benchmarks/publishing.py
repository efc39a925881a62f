"""Puts a benchmark's figures into the docs, between `<!-- figures: NAME -->` and `<!-- end -->`."""

import argparse
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from shopbound.comparison.machine import this_machine
from shopbound.core.wording import show_share_at_most

if TYPE_CHECKING:
    from shopbound import Comparison

DOCS = Path(__file__).resolve().parent.parent / "docs"


def command_line(description: str | None, quick: bool = False) -> argparse.ArgumentParser:
    """`quick` adds --quick. It excludes --write, as the docs describe the full run."""
    os.environ["SHOPBOUND_COMPILE_FIRST"] = "1"  # a warm-up must leave nothing to compile beside a timed run
    parser = argparse.ArgumentParser(description=description)
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--write", action="store_true", help="replace the figures in the docs")
    if quick:
        either.add_argument("--quick", action="store_true", help="fewer seeds and shorter limits, as a check")
    return parser


def proved(comparison: "Comparison") -> "Comparison":
    """For figures that claim to be over optima."""
    if comparison.interrupted or not all(baseline.proved for baseline in comparison.baselines):
        raise SystemExit("Not every optimum was proved, so there are no figures.")
    return comparison


def gap_cell(status: str, gap: float | None) -> str:
    """Rounded up, so that only a proof reads as one."""
    if gap is None:
        return "no bound" if status == "feasible" else "no solution"
    return "proved" if status == "optimal" else show_share_at_most(gap)


def markdown_table(columns: list[str], rows: list[list[object]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page: str, name: str, figures: str, write: bool) -> None:
    """Prints the figures, and with `write` puts them in `docs/<page>` too."""
    figures = figures.strip()
    # The docs state their machine once, so only figures from another one name theirs.
    introduction = (DOCS / "benchmarks.md").read_text("utf-8").partition("<!-- figures:")[0]
    if f"{_machine()}." not in " ".join(introduction.split()):
        figures += f"\n\nMeasured on {_machine()}."
    print(figures, flush=True)
    if write:
        path = DOCS / page
        slot = re.compile(rf"(<!-- figures: {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
        text, found = slot.subn(lambda match: f"{match[1]}{figures}\n{match[2]}", path.read_text("utf-8"))
        if found != 1:
            raise SystemExit(f"{path} should have one place for the figures {name!r}, and has {found}")
        path.write_text(text, "utf-8")


def _machine() -> str:
    machine = this_machine()
    versions = ", ".join(f"{name} {machine[name]}" for name in ("Python", "highspy", "ortools", "numba"))
    return f"{machine['cores']} cores of {machine['processor']}, with {versions}"
