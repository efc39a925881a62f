"""What a reader must know before trusting the figures: failures, misfits and imports."""

from collections import Counter, defaultdict

from shopbound.comparison.results import Comparison
from shopbound.comparison.rows import RunRow
from shopbound.core.wording import counted, listed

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
        found.append(
            f"{method} handed in its best solution well after the time limit in {counted(count, 'run')}."
        )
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
    if len({run.machine["processor"] for run in comparison.runs if run.machine}) > 1:
        found.append("The runs were made on different processors, so their budgets were not quite equal.")
    return found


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
