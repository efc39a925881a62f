"""Puts a benchmark's figures into the docs, between `<!-- figures: NAME -->` and `<!-- end -->`."""

import argparse
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"


def command_line(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--write", action="store_true", help="replace the figures in the docs")
    return parser


def markdown_table(columns: list[str], rows: list[list[object]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page: str, name: str, figures: str, write: bool) -> None:
    """Prints the figures, and with `write` puts them in `docs/<page>` too."""
    figures = f"{figures.strip()}\n\nMeasured on {_machine()}."
    print(figures, flush=True)
    if write:
        path = DOCS / page
        slot = re.compile(rf"(<!-- figures: {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
        text, found = slot.subn(lambda match: f"{match[1]}{figures}\n{match[2]}", path.read_text("utf-8"))
        if found != 1:
            raise SystemExit(f"{path} should have one place for the figures {name!r}, and has {found}")
        path.write_text(text, "utf-8")


def _machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("highspy", "ortools", "numba"))
    processor = model[1] if model else platform.processor()
    return f"{os.cpu_count()} cores of {processor}, with Python {platform.python_version()}, {libraries}"
