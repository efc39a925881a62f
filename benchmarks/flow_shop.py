"""Flow-shop planning: the paper's example, each method on small plants, and `auto` on large ones."""

from pathlib import Path

from processes import solved_apart
from publishing import command_line, gap_cell, markdown_table, proved, publish

import shopbound

PAGE = "flow-shop.md"
GA = "asadi-ga[guide=none]"
METHODS = ("auto", "relax-and-fix[guide=none]", "mip@highs", "mip@scip", "mip@cp-sat", GA)
PRINTED = {"asadi-1": 290_520, "asadi-2": 1_419_179}  # Asadi et al., the best of Tables 8 and 9
SIZES = ((50, 12), (500, 12), (700, 52))


def paper_table(seeds):
    comparison = proved(shopbound.compare("suite:asadi", {GA: GA}, seeds=seeds, time_limit=3))
    rows = []
    for periods, baseline in enumerate(comparison.baselines, 1):
        found = [run.objective for run in comparison.runs if run.instance == baseline.instance]
        figures = (PRINTED[baseline.instance], sum(found) / len(found), min(found), baseline.bound)
        rows.append([periods, *(f"{figure:,.0f}" for figure in figures)])
    ours = [f"`asadi-ga`, mean of {seeds} seeds", "`asadi-ga`, best"]
    return markdown_table(["Periods", "The paper's GA, on the printed model", *ours, "Optimum"], rows)


def method_table(seconds):
    methods = {name: name for name in METHODS}
    comparison = shopbound.compare(
        "suite:plants", methods, time_limit=seconds, baseline_time_limit=seconds, jobs=2
    )
    gaps = {(row.group, row.method): row.mean_gap for row in comparison.by_instance}
    rows = [
        [name.removesuffix("-seed0"), *(percent(gaps[name, method]) for method in METHODS)]
        for name in (baseline.instance for baseline in comparison.baselines)
    ]
    columns = ["Plant", *(f"`{method.split('[')[0]}`" for method in METHODS)]
    return markdown_table(columns, rows) + f"\n\nEach run had one thread and {seconds:g} s."


def size_table(sizes, seconds):
    rows = []
    for products, periods in sizes:
        row = [products, periods]
        for setups in (False, True):
            plant = {"products": products, "periods": periods, "workshops": 4, "machines": 3}
            result, megabytes = solved_apart(shopbound.generate("flow-shop", setups=setups, **plant), seconds)
            row += [gap_cell(result["status"], result["gap"]), f"{megabytes:.0f}"]
        rows.append(row)
    columns = ["Products", "Periods", "Gap", "MB", "Gap, with set-ups", "MB, with set-ups"]
    return markdown_table(columns, rows) + f"\n\nThe time limit was {seconds:g} s."


def trigeiro_table(folder, seconds):
    rows = []
    for file in sorted(path for path in folder.iterdir() if path.suffix.lower() == ".dat"):
        instance = shopbound.read(file)
        result = shopbound.solve(instance, time_limit=seconds)
        outcome = gap_cell(result.status, result.gap)
        size = f"{len(instance.products)} × {instance.periods}"
        rows.append([file.stem, size, f"{result.objective:,.0f}", outcome, f"{result.seconds:.1f}"])
    return markdown_table(["File", "Items × periods", "Cost", "Gap", "Seconds"], rows)


def percent(gap):
    return "no plan" if gap is None else f"{gap:.2%}" if gap else "0"


if __name__ == "__main__":
    parser = command_line(__doc__, quick=True)
    parser.add_argument("--trigeiro", type=Path, help="a folder of Trigeiro's files: make their table alone")
    arguments = parser.parse_args()
    quick, write = arguments.quick, arguments.write
    if arguments.trigeiro:
        publish(PAGE, "trigeiro", trigeiro_table(arguments.trigeiro, 2 if quick else 60), write)
    else:
        publish(PAGE, "paper", paper_table(1 if quick else 5), write)
        publish(PAGE, "methods", method_table(0.3 if quick else 2), write)
        publish(PAGE, "sizes", size_table(SIZES[:1], 1) if quick else size_table(SIZES, 10), write)
