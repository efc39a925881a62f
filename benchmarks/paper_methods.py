"""Holds the changeover heuristics against proven optima, under each guide, and tests the papers' claims."""

from itertools import product
from statistics import fmean

from publishing import command_line, markdown_table, proved, publish

import shopbound
from shopbound.data.changeover.suites import DENSITIES, LEVELS, at_density

GUIDES = ("none", "stop", "seed")
SEARCHES = ("meloni-ga", "liao-aco", "local-search")
METHODS = {"unit": ("domwalks", "lfs", "hybrid", *SEARCHES), "random": ("lfs", *SEARCHES)}
# Levels and densities. Unit set-ups need larger and sparser graphs to tell the methods apart.
SIZES = {"unit": ((20, 30, 50), (0.05, 0.1, 0.4)), "random": (LEVELS, DENSITIES)}
SECONDS = 1
# At a given number of levels a sparser graph is also smaller, so these keep the batches fixed.
LEVELS_FOR_200_BATCHES = (200, 100, 45, 22)


def campaign(cells, methods, guides, jobs):
    """{(cell, method, guide): a run for each of the cell's instances}."""
    specs = {f"{method} {guide}": method_spec(method, guide) for method, guide in product(methods, guides)}
    cell_of = {instance.name: cell for cell, instances in cells.items() for instance in instances}
    instances = [instance for instances in cells.values() for instance in instances]
    comparison = shopbound.compare(instances, specs, time_limit=SECONDS, baseline_time_limit=60, jobs=jobs)
    runs = {}
    for run in sorted(proved(comparison).runs, key=lambda run: run.instance):
        runs.setdefault((cell_of[run.instance], *run.method.split()), []).append(run)
    return runs


def method_spec(method, guide):
    return f"meloni-ga[seeding=domwalks,guide={guide}]" if method == "hybrid" else f"{method}[guide={guide}]"


def of(runs, method, guide="none"):
    """A method's runs on all the instances, in an order that pairs them with any other method's."""
    return [run for key in sorted(runs) if key[1:] == (method, guide) for run in runs[key]]


def excess(runs):
    return 100 * fmean(run.excess for run in runs)


def title(method):
    return "hybrid" if method == "hybrid" else f"`{method}`"


def gap_table(runs, cells, methods):
    rows = [
        [levels, density, len(instances[0].batches)]
        + [" / ".join(f"{excess(runs[(levels, density), m, g]):.1f}" for g in GUIDES) for m in methods]
        for (levels, density), instances in cells.items()
    ]
    means = [" / ".join(f"{excess(of(runs, m, g)):.1f}" for g in GUIDES) for m in methods]
    return markdown_table(
        ["Levels", "Density", "Batches", *map(title, methods)], [*rows, ["All", "", "", *means]]
    )


def time_table(runs_by_family):
    rows = []
    for (family, runs), method in product(runs_by_family.items(), SEARCHES):
        triples = list(zip(*(of(runs, method, guide) for guide in GUIDES), strict=True))
        met = [triple for triple in triples if triple[1].stop_reason == "bound"]
        rows.append([family, title(method), f"{len(met)} of {len(triples)}", timed(met), timed(triples)])
    columns = [
        "Set-ups",
        "Method",
        "Runs that `stop` ends at the bound",
        "Seconds, those runs",
        "Seconds, all runs",
    ]
    return markdown_table(columns, rows)


def timed(triples):
    if not triples:
        return ""
    none, stop, seed = (fmean(run.seconds for run in runs) for runs in zip(*triples, strict=True))
    change = f"saves {1 - stop / none:.0%}" if stop <= none else f"costs {stop / none - 1:.0%} more"
    return f"{none:.2f} / {stop:.2f} / {seed:.2f}: `stop` {change}"


def verdict(lead):
    return "yes" if lead > 0 else "no" if lead < 0 else "a tie"


def duel(runs, method, other):
    """Whether a method beats another on more instances than it loses, and the evidence."""
    ours, theirs = of(runs, method), of(runs, other)
    leads = [b.objective - a.objective for a, b in zip(ours, theirs, strict=True)]
    wins, losses = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    counts = f"better on {wins} and worse on {losses} of {len(leads)}"
    return verdict(wins - losses), f"{counts}; {excess(ours):.1f}% against {excess(theirs):.1f}%"


def by_density(runs, density_of):
    """Whether the GA is nearer to the optimum at the lowest density than at the highest, and the evidence."""
    densities = sorted({density_of(cell) for cell, _, _ in runs})
    groups = [{key: it for key, it in runs.items() if density_of(key[0]) == d} for d in densities]
    ga, domwalks = ([excess(of(group, method)) for group in groups] for method in ("meloni-ga", "domwalks"))
    listed = [", ".join(f"{value:.1f}%" for value in values) for values in (ga, domwalks)]
    evidence = (
        f"{listed[0]} at densities {', '.join(f'{d:.2g}' for d in densities)} (`domwalks`: {listed[1]})"
    )
    return verdict(ga[-1] - ga[0]), evidence


def claim_table(unit, random, fixed):
    least = min(SIZES["unit"][1])
    sparsest = {key: it for key, it in unit.items() if key[0][1] == least}
    claims = {
        "The GA does best on sparse graphs, at the same levels": by_density(unit, lambda cell: cell[1]),
        "The GA does best on sparse graphs, at 200 batches": by_density(
            fixed, lambda levels: 200 / levels**2
        ),
        f"The GA beats DOMWALKS at density {least}": duel(sparsest, "meloni-ga", "domwalks"),
        "The hybrid beats the GA": duel(unit, "hybrid", "meloni-ga"),
        "LFS beats the GA, on random set-ups": duel(random, "lfs", "meloni-ga"),
        "ACO improves on LFS, on random set-ups": duel(random, "liao-aco", "lfs"),
    }
    rows = [[claim, *finding] for claim, finding in claims.items()]
    return markdown_table(["Claim", "Holds here", "Evidence"], rows)


def main():
    parser = command_line(__doc__)
    parser.add_argument("--instances", type=int, default=2, help="of each size and density")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    seeds, runs = range(arguments.instances), {}

    def put(name, table):
        publish("changeover-papers.md", name, table, arguments.write)

    for family, methods in METHODS.items():
        sizes = product(*SIZES[family])
        cells = {size: [at_density(family, *size, seed) for seed in seeds] for size in sizes}
        runs[family] = campaign(cells, methods, GUIDES, arguments.jobs)
        table = gap_table(runs[family], cells, methods)
        put(f"gaps-{family}", f"{table}\n\nInstances in each row: {len(seeds)}.")
    cells = {n: [at_density("unit", n, 200 / n**2, seed) for seed in seeds] for n in LEVELS_FOR_200_BATCHES}
    fixed = campaign(cells, ["domwalks", "meloni-ga"], ["none"], arguments.jobs)
    put("claims", claim_table(runs["unit"], runs["random"], fixed))
    publish("guiding.md", "time-saved", time_table(runs), arguments.write)


if __name__ == "__main__":
    main()
