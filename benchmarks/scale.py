"""Time, memory and gap of each problem at its usual size and at ten times that, beside its plain model."""

import json
import tempfile
from pathlib import Path

from processes import SHOPBOUND, Ended, measure
from publishing import command_line, gap_cell, markdown_table, publish

import shopbound

WEIGHTED = {"models": 20, "setup_weight": 14.2755, "variation_weight": 3}
CASES = [
    ("changeover", "path", "400 batches", {"family": "paint", "levels": 40, "batches": 400}),
    ("changeover", "path", "4,000 batches", {"family": "paint", "levels": 120, "batches": 4000}),
    ("mixed-model", "mip", "200 units", {"units": 200, **WEIGHTED}),
    ("mixed-model", "mip", "2,000 units", {"units": 2000, **WEIGHTED}),
    ("modules", "mip", "100 products", {"components": 15, "products": 100, "stock_size": 30}),
    ("modules", "mip", "1,000 products", {"components": 30, "products": 1000, "stock_size": 60}),
    ("flow-shop", "mip", "20 products, 12 periods", {"products": 20, "periods": 12, "setups": True}),
    ("flow-shop", "mip", "200 products, 12 periods", {"products": 200, "periods": 12, "setups": True}),
]


def described(ended: Ended) -> list[str]:
    if ended.status == 2:
        gap = "refused as too large"
    else:
        result = json.loads(ended.output)
        gap = gap_cell(result["status"], result["gap"])
    return [gap, f"{ended.seconds:.1f}", f"{ended.megabytes:.0f}"]


def table(file: Path) -> str:
    rows = []
    for problem, formulation, size, options in CASES:
        instance = shopbound.generate(problem, seed=1, **options)
        shopbound.write(instance, file)
        shopbound.solve(instance, time_limit=2)  # compiles what it needs
        ours, peer = (
            measure([*SHOPBOUND, "solve", file, "--json", "--method", it]) for it in ("auto", formulation)
        )
        ratios = f"{ours.seconds / peer.seconds:.2f}, {ours.megabytes / peer.megabytes:.2f}"
        rows.append([problem, size, *described(ours), described(peer)[0], "" if peer.status == 2 else ratios])
    columns = ["Problem", "Size", "Gap", "Seconds", "MB", "Plain model's gap", "Time and memory ÷ its"]
    return markdown_table(columns, rows)


if __name__ == "__main__":
    write = command_line(__doc__).parse_args().write
    with tempfile.TemporaryDirectory() as folder:
        publish("benchmarks.md", "scale", table(Path(folder) / "instance.json"), write)
