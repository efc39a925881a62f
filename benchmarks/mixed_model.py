"""Mixed-model sequencing: the paper's problems, each method on larger ones, and `auto` up to its limits."""

from statistics import fmean

from processes import solved_apart
from publishing import command_line, gap_cell, markdown_table, proved, publish

import shopbound
from shopbound.data.mixed_model.suites import DEMANDS, WEIGHTS

PAGE = "mixed-model.md"
GA = "nazar-ga[guide=none]"
METHODS = ("goal-chasing[guide=none]", GA, "local-search[guide=none]", "mip@highs", "auto")
FAMILIES = ("even", "graded", "skewed")
SIZES = ((20, 500), (25, 5_000), (25, 100_000), (2_000, 100_000), (20_000, 250_000))

# Nazar and Pillai, Tables III to VI, in the order of DEMANDS.
PRINTED = {
    "variation": [
        *(0, 13.5, 11, 11.7, 9.85, 10.25, 10.25, 11.8, 11.35, 16),
        *(0, 30.75, 26.8, 27.15, 27.2, 27.55, 25, 25.75, 24.15, 33),
    ],
    "weighted": [
        *(14.28, 146.43, 154.53, 184.28, 213.88, 221.51, 234.28, 253.63, 267.21, 263.58),
        *(0, 278.56, 282.78, 297.03, 298.38, 304.71, 307.73, 316.11, 320.78, 361.96),
    ],
}


def compared(instances, methods, **budget):
    method_entries = {name: name for name in methods}
    return proved(shopbound.compare(instances, method_entries, baseline_time_limit=60, **budget))


def generated(objective, **options):
    setup_weight, variation_weight = WEIGHTS[objective]
    return shopbound.generate(
        "mixed-model", setup_weight=setup_weight, variation_weight=variation_weight, **options
    )


def paper_table(seeds):
    rows, remarks = [[label, " ".join(map(str, demand))] for label, demand in DEMANDS.items()], []
    for objective, symbol in (("variation", "U"), ("weighted", "Z")):
        comparison = compared(f"suite:mcmullen-{objective}", [GA, "auto"], seeds=seeds)
        optima = {baseline.instance: baseline.best_known for baseline in comparison.baselines}
        for row, printed in zip(rows, PRINTED[objective], strict=True):
            name = f"mcmullen-{row[0]}-{objective}"
            ours = [run.objective for run in comparison.runs if (run.instance, run.method) == (name, GA)]
            mark = "**" * (printed > optima[name] + 0.01)
            row += [
                f"{mark}{printed:.2f}{mark}",
                f"{fmean(ours):.2f} ({min(ours):.2f})",
                f"{optima[name]:.2f}",
            ]
        (ga,) = (row for row in comparison.summary if row.method == GA)
        slowest = max(run.seconds for run in comparison.runs if run.method == "auto")
        remarks.append(
            f"For ${symbol}$, `nazar-ga` met the optimum in {ga.optima} of {ga.runs} runs, "
            f"and the slowest proof by `auto` took {1000 * slowest:.0f} ms."
        )
    columns = [f"${symbol}$, {source}" for symbol in "UZ" for source in ("paper", "`nazar-ga`", "optimum")]
    remarks.insert(0, f"`nazar-ga` shows the mean of {seeds} seeds, and the best in brackets.")
    return markdown_table(["Problem", "Demand", *columns], rows) + "\n\n" + "\n".join(remarks)


def method_table(seconds):
    instances = [generated("weighted", family=family, models=15, units=100) for family in FAMILIES]
    rows = [
        [
            f"`{row.method.split('[')[0]}`",
            f"{row.solved} of {row.runs}",
            row.optima,
            "" if row.mean_excess is None else f"{row.mean_excess:.2%}",
            f"{row.mean_seconds:.2f}",
        ]
        for row in compared(instances, METHODS, seeds=2, time_limit=seconds).summary
    ]
    columns = [
        "Method",
        "Runs with a sequence",
        "Optima",
        "Mean excess",
        f"Mean seconds, of {seconds:g} allowed",
    ]
    return markdown_table(columns, rows)


def size_table(seconds):
    rows = []
    for models, units in SIZES:
        row = [f"{units:,}", f"{models:,}"]
        for objective in WEIGHTS:
            result, megabytes = solved_apart(generated(objective, models=models, units=units), seconds)
            row += [gap_cell(result["status"], result["gap"]), f"{result['seconds']:.2f}", f"{megabytes:.0f}"]
        rows.append(row)
    columns = [f"${symbol}$, {figure}" for symbol in "UZ" for figure in ("gap", "seconds", "MB")]
    return markdown_table(["Units", "Models", *columns], rows) + f"\n\nThe time limit was {seconds:g} s."


if __name__ == "__main__":
    arguments = command_line(__doc__, quick=True).parse_args()
    publish(PAGE, "paper", paper_table(2 if arguments.quick else 10), arguments.write)
    publish(PAGE, "methods", method_table(0.5 if arguments.quick else 3), arguments.write)
    publish(PAGE, "sizes", size_table(2 if arguments.quick else 10), arguments.write)
