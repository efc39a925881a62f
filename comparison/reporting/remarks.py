"""What a reader must know before trusting the figures: failures, misfits and imports."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from shopbound.comparison.best_known import lead_of
from shopbound.comparison.results import Comparison
from shopbound.comparison.rows import QUICK_GUIDE, RunRow, sign_of
from shopbound.core.wording import counted, listed, show_number
from shopbound.hybrid.guiding import SHARE_OF_TIME

_FAILURES_IN_WORDS = {
    "error": "failed",
    "invalid": "gave an invalid solution",
    "hung": "hung",
    "crashed": "crashed",
    "unknown": "found no solution",
}
_LONGEST_MESSAGE = 300  # three lines; runs.csv has the whole


def remarks(comparison: Comparison) -> list[str]:
    """A method's runs that went wrong in one way share a remark, which quotes the first."""
    alike: dict[tuple[str, str], list[RunRow]] = defaultdict(list)
    for run in comparison.runs:
        if run.message and run.status != "infeasible":
            alike[run.method, run.status].append(run)
    found = [_about(runs) for runs in alike.values()]
    late = Counter(run.method for run in comparison.runs if _is_late(run))
    for method, count in late.items():
        runs = counted(count, "run")
        found.append(f"{method} handed in its best solution well after the time limit in {runs}.")
    tried = {run.instance for run in comparison.runs}
    untried = [row.instance for row in comparison.baselines if row.instance not in tried]
    if untried and not comparison.interrupted:
        found.append(f"No method has a run on {listed(untried, 3)}.")
    for row in comparison.baselines:
        if row.status == "infeasible":
            found.append(f"{row.instance} has no solution, and is not ranked: {_cut(row.message)}")
        elif row.message and not comparison.interrupted:
            found.append(f"The baseline of {row.instance} had trouble: {_cut(row.message)}")
    for method in dict.fromkeys(run.method for run in comparison.runs if "imported" in run.recipe):
        found.append(f"{method} was imported: its solutions are rescored, but its times are its own.")
    found += [*_about_guides(comparison), *_about_repeating(comparison), *_about_published(comparison)]
    if len({run.machine["processor"] for run in comparison.runs if run.machine}) > 1:
        found.append("The runs were made on different processors, so their budgets were not quite equal.")
    return found


def _about_guides(comparison: Comparison) -> Iterator[str]:
    if count := sum(it.guided_by == QUICK_GUIDE and "guide_time" not in it.recipe for it in comparison.runs):
        yield (
            f"In {counted(count, 'run')} the quick guide gave the bounds, and not the baseline: "
            "an earlier release stored them, or the baseline found nothing. See guided_by in runs.csv."
        )


def _about_repeating(comparison: Comparison) -> Iterator[str]:
    def met_the_clock(run: RunRow) -> bool:
        allowed = run.recipe.get("guide_time") or SHARE_OF_TIME * run.recipe["time_limit"]
        return run.stop_reason == "time" or (run.guide_seconds or 0) >= allowed

    cut = Counter(
        run.method for run in comparison.runs if run.recipe.get("iterations") and met_the_clock(run)
    )
    for method, count in cut.items():
        yield (
            f"The clock cut short {method}, or its guide, in {counted(count, 'run')}, which will not repeat "
            "exactly. Raise the time limit."
        )


def _about_published(comparison: Comparison) -> Iterator[str]:
    for row in comparison.baselines:
        if row.published is None:
            continue
        value = f"{row.instance}'s published value, {show_number(row.published)},"
        if row.status == "infeasible" or lead_of(row.published, row.bound, sign_of(row)) > 0:
            yield f"{value} is better than we prove possible, so it is not used. Is it for this instance?"
        elif row.best_known is not None and lead_of(row.published, row.best_known, sign_of(row)) < 0:
            yield f"{value} is worse than the best found here, {show_number(row.best_known)}."


def _is_late(run: RunRow) -> bool:
    """A tenth more, and a tenth of a second, is what a last iteration or a busy machine may add."""
    return run.seconds_to_best is not None and run.seconds_to_best > 1.1 * run.recipe["time_limit"] + 0.1


def _about(runs: list[RunRow]) -> str:
    first = runs[0]
    if first.status == "misfit":
        instances = list(dict.fromkeys(run.instance for run in runs))
        return f"{first.method} was not run on {listed(instances, 3)}. {_cut(first.message)}"
    did = _FAILURES_IN_WORDS.get(first.status, "had a warning")
    where = f"{'first ' if len(runs) > 1 else ''}on {first.instance}, seed {first.seed}"
    return f"{first.method} {did} in {counted(len(runs), 'run')} ({where}): {_cut(first.message)}"


def _cut(message: str | None) -> str:
    text = message or ""
    return text if len(text) <= _LONGEST_MESSAGE else f"{text[:_LONGEST_MESSAGE]}…"
