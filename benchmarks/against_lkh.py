"""Races `auto` against LKH-3 as an expert runs it, in the same time, and plots cost against time."""

import statistics
from dataclasses import dataclass

from laps import Lap, our_lap, peer_lap, warm_up
from matplotlib.figure import Figure
from peers import lkh, tuned_lkh
from publishing import DOCS, command_line, gap_cell, markdown_table, publish

import shopbound

RACES = [
    ("random", 50, 1000),
    ("unit", 500, 1000),
    ("paint", 50, 1000),
    ("paint", 30, 200),
    ("paint", 60, 2000),
]
PLOTTED = RACES[:3]
TRIALS = (1, 10, 100, 400)
LEAST_SECONDS = 0.2
TAIL_SEEDS = range(1, 21)


@dataclass
class Heat:
    theirs: Lap
    ours: Lap
    ours_in_half: Lap


def generated(family: str, levels: int, batches: int, seed: int) -> shopbound.Changeover:
    return shopbound.generate("changeover", family=family, levels=levels, batches=batches, seed=seed)


def heat(instance: shopbound.Changeover, trials: int) -> Heat:
    theirs = peer_lap(instance, lambda costs, _: tuned_lkh(costs, trials))
    seconds = max(LEAST_SECONDS, theirs.seconds)
    return Heat(theirs, our_lap(instance, 1, seconds), our_lap(instance, 1, seconds / 2))


def score(pairs: list[tuple[Lap, Lap]]) -> str:
    leads = [theirs.objective - (ours.objective or float("inf")) for theirs, ours in pairs]
    return f"{sum(it > 0 for it in leads)} / {leads.count(0)} / {sum(it < 0 for it in leads)}"


def table(heats: dict[tuple[str, int, int], list[Heat]]) -> str:
    rows = []
    for (family, _, batches), own in heats.items():
        seconds = [it.theirs.seconds for it in own]
        ratios = [it.ours.objective / it.theirs.objective - 1 for it in own]
        gap = max(1 - it.ours.bound / it.ours.objective for it in own)
        rows.append(
            [
                f"{batches:,} {family}",
                f"{min(seconds):.1f} to {max(seconds):.1f}",
                score([(it.theirs, it.ours) for it in own]),
                score([(it.theirs, it.ours_in_half) for it in own]),
                f"{min(ratios):+.2%} to {max(ratios):+.2%}",
                gap_cell("feasible" if gap else "optimal", gap),
            ]
        )
    columns = ["Batches and costs", "LKH-3's seconds", "Won / tied / lost", "In half its time"]
    return markdown_table([*columns, "Our cost against its", "Our widest gap"], rows)


def plot(heats: dict[tuple[str, int, int], list[Heat]]) -> Figure:
    figure = Figure((10, 3.6), layout="constrained")
    for axes, race in zip(figure.subplots(1, len(PLOTTED)), PLOTTED, strict=True):
        instance = generated(*race, seed=1)
        ours = [our_lap(instance, 1, seconds) for seconds in (0.2, 0.35, 0.6, 1, 2, 4, 8)]
        curves = {
            "shopbound": (sorted(ours, key=lambda lap: lap.seconds), "o-"),
            "LKH-3, tuned": ([it.theirs for it in heats[race][: len(TRIALS)]], "s-"),
            "LKH-3, by default": ([peer_lap(instance, lkh)], "D"),
        }
        for label, (laps, style) in curves.items():
            axes.plot(
                [it.seconds for it in laps], [it.objective for it in laps], style, label=label, markersize=5
            )
        axes.axhline(max(it.bound for it in ours), color="grey", linestyle=":", label="our best bound")
        axes.set(title=f"{race[2]:,} batches, {race[0]} costs", xlabel="seconds", xscale="log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.locator_params(axis="y", integer=True, nbins=6)
        axes.yaxis.set_major_formatter("{x:,.0f}")
    figure.axes[0].set_ylabel("cost")
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    return figure


def tail_table() -> str:
    instances = [generated(*RACES[0], seed) for seed in TAIL_SEEDS]
    laps = {threads: [our_lap(it, threads, 30) for it in instances] for threads in (1, 2)}
    rows = []
    for threads, own in laps.items():
        seconds = [lap.seconds for lap in own]
        median = statistics.median(seconds)
        slowest = max(lap.seconds / alone.seconds for lap, alone in zip(own, laps[1], strict=True))
        figures = [
            f"{median:.2f}",
            f"{max(seconds):.2f}",
            sum(it > 3 * median for it in seconds),
            f"{slowest:.2f}",
        ]
        rows.append([threads, f"{sum(lap.proved for lap in own)} of {len(own)}", *figures])
    columns = ["Threads", "Proved", "Median, s", "Longest, s", "Over 3 medians", "Worst time ÷ one thread's"]
    return markdown_table(columns, rows)


if __name__ == "__main__":
    parser = command_line(__doc__, quick=True)
    options = parser.parse_args()
    warm_up()
    seeds, races = ((1,), PLOTTED) if options.quick else ((1, 2, 3), RACES)
    heats = {race: [heat(generated(*race, seed), it) for seed in seeds for it in TRIALS] for race in races}
    for page in ("benchmarks.md", "../README.md"):
        publish(page, "tuned-lkh", table(heats), options.write)
    publish("benchmarks.md", "tail", tail_table(), options.write)
    plot(heats).savefig(DOCS / "images" / "race.png" if options.write else "race.png", dpi=110)
