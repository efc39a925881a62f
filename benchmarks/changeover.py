"""How near each changeover bound comes, and what `auto` makes of TSPLIB's precedence instances."""

from pathlib import Path

from publishing import command_line, markdown_table, publish

import shopbound

BOUNDS = ["counting", "assignment", "arborescence", "subtour-lp"]


def bounds_table() -> str:
    rows = []
    for family, levels in {"unit": 150, "random": 30, "paint": 30}.items():
        instance = shopbound.generate("changeover", family=family, levels=levels, batches=300, seed=1)
        best = shopbound.solve(instance)
        bounds = [*(shopbound.bound(instance, name).bound for name in BOUNDS), best.bound]
        rows.append([f"{family}, {levels} levels", *(share(bound, best.objective) for bound in bounds)])
    return markdown_table(["Costs", *(f"`{name}`" for name in [*BOUNDS, "auto"])], rows)


def share(bound: float, objective: float) -> str:
    """Rounded down, so that only a proof shows as 100%."""
    return f"{1000 * bound // objective / 10:g}%"


def precedence_table(folder: Path) -> str:
    rows = []
    for file in sorted(folder.glob("*.sop")):
        result = shopbound.solve(file, threads=2)
        verdict = (
            f"proved in {result.seconds:.1f} s" if result.status == "optimal" else f"{result.bound:,.0f}"
        )
        rows.append([file.stem, f"{result.objective:,.0f}", verdict])
    return markdown_table(["Instance", "Objective", "Bound"], rows)


if __name__ == "__main__":
    parser = command_line(__doc__)
    parser.add_argument("--sop", type=Path, help="a folder of TSPLIB's .sop files")
    arguments = parser.parse_args()
    publish("changeover.md", "bounds", bounds_table(), arguments.write)
    if arguments.sop:
        publish("changeover.md", "sop", precedence_table(arguments.sop), arguments.write)
