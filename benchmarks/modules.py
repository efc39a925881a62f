"""Module stock selection: Agard's GA with and without its enhancements, large ranges, and Renault's days."""

from pathlib import Path

from publishing import command_line, gap_cell, markdown_table, proved, publish

import shopbound
from shopbound.core.wording import show_bound, show_number
from shopbound.tables import TableReader
from shopbound.tables.modules.columns import SalesColumns
from shopbound.tables.modules.instance import read_sales

PAGE = "modules.md"
GENERATIONS = 1000
VARIANTS = {
    "All three": "agard-ga",
    "No overlap limit": "agard-ga[limit_overlap=false]",
    "No adaptive mutation": "agard-ga[adapt_mutation=false]",
    "No reshuffling": "agard-ga[reshuffle=false]",
    "None of them": "agard-ga[limit_overlap=false,adapt_mutation=false,reshuffle=false]",
}
RANGES = ((5, None, 20), (8, None, 40), (20, 500, 40), (60, 5000, 120), (60, 50_000, 120))
RENAULT_DAYS = ("022_3_4", "024_38_3", "048_39_1")


def enhancements(seeds):
    comparison = shopbound.compare("suite:agard", VARIANTS, seeds=seeds, iterations=GENERATIONS, jobs=2)
    rows = [
        [row.method, f"{row.optima} of {row.runs}", f"{row.mean_excess:.2%}", f"{row.mean_iterations:,.0f}"]
        for row in sorted(proved(comparison).summary, key=lambda row: list(VARIANTS).index(row.method))
    ]
    return markdown_table(["Enhancements", "Optimal runs", "Mean excess", "Mean generations"], rows)


def gaps(instances, seconds):
    rows = []
    for name, instance in instances:
        result = shopbound.solve(instance, time_limit=seconds)
        gap = gap_cell(result.status, result.gap)
        sizes = (option_count(instance.products), len(instance.products), instance.stock_size)
        figures = (show_number(result.objective), show_bound(result.bound), gap, f"{result.seconds:.1f}")
        rows.append([name, *(f"{size:,}" for size in sizes), *figures])
    columns = ["Sales", "Components", "Products", "Stock size", "Objective", "Bound", "Gap", "Seconds"]
    return markdown_table(columns, rows)


def option_count(products):
    return len({name for product in products for name in product.components})


def generated_ranges():
    for components, products, stock_size in RANGES:
        instance = shopbound.generate(
            "modules", components=components, products=products, stock_size=stock_size
        )
        yield "option packs" if products else "all combinations", instance


def renault_days(folder):
    options = SalesColumns(["HPRC*", "LPRC*"])
    for day in RENAULT_DAYS:
        products = read_sales(TableReader().table(folder / f"{day}.txt", options.expected), options).products
        yield day, shopbound.Modules(products=products, stock_size=2 * option_count(products))


def main():
    parser = command_line(__doc__, quick=True)
    parser.add_argument("--renault", type=Path, help=f"the folder with {RENAULT_DAYS[0]}.txt and the others")
    arguments = parser.parse_args()
    days = list(renault_days(arguments.renault)) if arguments.renault else []
    seeds, range_seconds, day_seconds = (1, 3, 1) if arguments.quick else (6, 10, 60)
    publish(PAGE, "agard-ga", enhancements(seeds), arguments.write)
    publish(PAGE, "ranges", gaps(generated_ranges(), range_seconds), arguments.write)
    if days:
        publish(PAGE, "renault", gaps(days, day_seconds), arguments.write)


if __name__ == "__main__":
    main()
