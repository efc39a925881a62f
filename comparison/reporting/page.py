"""report.html: one file, with no script and nothing to fetch."""

import json
from collections import Counter
from importlib.resources import files
from typing import Any

from shopbound.comparison import findings, tables
from shopbound.comparison.groups import Group
from shopbound.comparison.reporting.convergence import shown_instances
from shopbound.comparison.reporting.figures import SCREEN_INCHES, plots
from shopbound.comparison.reporting.remarks import remarks
from shopbound.comparison.results import Comparison
from shopbound.comparison.tables import Table
from shopbound.core.wording import counted, show_number
from shopbound.views.plots import inline_svg


def report(comparison: Comparison) -> str:
    import jinja2

    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((files(__package__) / "report.html").read_text(encoding="utf-8"))
    return template.render(
        comparison=comparison,
        scope=_scope(comparison),
        sections=[_section(group, comparison.budget.target) for group in comparison._groups],
        definitions=findings.DEFINITIONS,
        remarks=remarks(comparison),
        baselines=tables.baselines(comparison.baselines),
        protocol=_protocol(comparison),
        methods=_methods(comparison),
        machines=_machines(comparison),
    )


def _section(group: Group, target: float) -> dict[str, Any]:
    panels, count = len(shown_instances(group)), len(group.instances)
    return {
        "name": group.name,
        "finding": findings.finding(group),
        "proofs": findings.proofs(group),
        "ranking": tables.ranking(group),
        "plots": {kind: inline_svg(draw) for kind, draw in plots(group, SCREEN_INCHES).items()},
        "times": tables.times(group, target),
        "guiding": tables.guiding(group),
        "published": tables.published(group),
        "panels": "" if panels == count else f"{panels} of the {count:,} instances are shown.",
        "significance": findings.significance(group),
        "pairs": tables.pairs(group),
        "mean_gaps": tables.mean_gaps(group),
        "by_instance": tables.by_instance(group),
    }


def _scope(comparison: Comparison) -> str:
    runs = [run for run in comparison.runs if run.status != "misfit"]
    methods, budget = len({run.method for run in runs}), comparison.budget
    sizes = {"method": methods, "instance": len(comparison.baselines), "run": len(runs)}
    parts = [counted(count, noun) for noun, count in sizes.items()]
    if any(run.machine for run in runs):
        parts.append(f"at most {show_number(budget.time_limit)} s each")
    return " · ".join(parts)


def _protocol(comparison: Comparison) -> str:
    budget = comparison.budget
    seeds, count = budget.seeds, len(budget.seeds)
    listed = f"0 to {count - 1}" if count > 2 and seeds == tuple(range(count)) else ", ".join(map(str, seeds))
    runs = (
        f"Each method ran on each instance with the {'seed' if count == 1 else 'seeds'} {listed}, on "
        f"{counted(budget.threads, 'thread')}, for at most {show_number(budget.time_limit)} s. "
        "Times are wall-clock, and leave out start-up and compilation. "
        "A baseline's bounds cost a run no time. Any other guide's work counts in it. "
    )
    return (runs if any(run.machine for run in comparison.runs) else "") + (
        f"Each baseline is one run of auto for at most {show_number(budget.baseline_time_limit)} s, "
        "or a stored one that had a proof or more time. "
        "Every solution was checked and scored by one scorer."
    )


def _methods(comparison: Comparison) -> Table:
    rows: dict[tuple[str, ...], None] = {}
    for run in comparison.runs:
        if run.status != "misfit":
            recipe = run.recipe
            what = f"imported from {recipe['imported']}" if "imported" in recipe else recipe["method"]
            parameters = ", ".join(
                f"{key}={json.dumps(it)}" for key, it in recipe.get("parameters", {}).items()
            )
            what += " (is or uses a reconstruction)" * run.reconstruction
            cells = (what, recipe.get("guide"), run.guided_by, recipe.get("iterations"), parameters)
            rows[run.method, *(str(cell or findings.NOTHING) for cell in cells)] = None
    columns = ["Name", "Method", "Guide", "Bounds from", "Iteration limit", "Parameters"]
    return Table("Methods", columns, list(rows), "llllrl")


def _machines(comparison: Comparison) -> list[str]:
    def described(machine: dict[str, str]) -> str:
        versions = dict(machine)
        hardware = f"{versions.pop('processor')} ({versions.pop('cores')} cores, {versions.pop('system')})"
        return f"{hardware}, with {', '.join(f'{name} {version}' for name, version in versions.items())}"

    uses = Counter(described(run.machine) for run in comparison.runs if run.machine)
    return [f"{counted(count, 'run')} on {machine}." for machine, count in uses.items()]
