"""The desk as HTML. The templates escape all text."""

from typing import Any

import jinja2

from shopbound.app.answers import Plan, Solve
from shopbound.app.controls import controls, table_label
from shopbound.app.desk import Desk
from shopbound.app.forms import FORMS
from shopbound.app.grids import marks_in, shown_grid
from shopbound.core.files import LARGEST_FILE
from shopbound.core.result import verdict
from shopbound.core.wording import counted, show_bound, show_cell, show_number
from shopbound.tables import TABLE_SUFFIXES
from shopbound.views.pages import column_kinds
from shopbound.views.presentation import Sheet

_MOST_PLAN_ROWS = 500  # a browser patches so many at once; the downloads have them all

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {"cell": show_cell, "kinds": column_kinds, "verdict": verdict, "counted": counted}
_templates.globals |= {
    "forms": FORMS.values(),
    "suffixes": ",".join([*TABLE_SUFFIXES, ".toml"]),
    "largest_file": LARGEST_FILE,
    "most_rows": _MOST_PLAN_ROWS,
}


def html(template: str, desk: Desk) -> str:
    """The whole page, its steps, or only the progress of a solve."""
    values: dict[str, Any] = {"desk": desk, "live": desk.solve and _live(desk.solve)}
    if template != "progress.html":
        values |= {"reading": desk.reading, "answer": desk.answer, "say": desk.form.reworded}
        values |= _tables(desk) | (_plan(desk.answer.plan) if desk.answer else {})
    return _templates.get_template(template).render(values)


def _tables(desk: Desk) -> dict[str, Any]:
    if (reading := desk.reading) is None:
        return {"groups": {}}
    tables = desk.uploads.tables
    marks = {name: next(iter(marks_in(grid, reading)), "") for name, grid in tables.items()}
    refused = [name for name, mark in marks.items() if mark == "refused"]
    wanted = (desk.table, *refused, *reading.values(desk.form.input.key), *tables)
    current = next((name for name in wanted if name in tables), None)
    return {
        "groups": controls(desk.form, reading, desk.uploads),
        "tabs": [(name, table_label(name, desk.uploads), mark) for name, mark in marks.items()],
        "current": current,
        "grid": current and shown_grid(tables[current], reading),
    }


def _live(solve: Solve) -> dict[str, Any]:
    ledger = solve.run and solve.run.ledger
    cost, bound = (ledger.objective, ledger.bound) if ledger else (None, None)
    first = next((it.objective for it in ledger.trace if it.objective is not None), 0) if ledger else 0
    return {
        "seconds": ledger.seconds if ledger else 0,
        "limit": solve.task.settings.time_limit,
        "cost": cost,
        "bound": bound,
        "cost_text": "none yet" if cost is None else show_number(cost),
        "bound_text": "none yet" if bound is None else show_bound(bound),
        # A first plan may cost many times the best, which would leave both bars too short to compare.
        "scale": (min(first, 1.5 * cost) if cost else 1.5 * (bound or 0)) or 1,
    }


def _plan(plan: Plan) -> dict[str, Any]:
    if plan.result.solution is None:
        return {"plan": plan}
    shown = plan.shown
    by_line = {it.line: it for it in (shown.record, *shown.sheets) if it.line is not None}
    lines = [(by_line.get(line) or Sheet(line, [], []), own) for line, own in plan.lines.items()]
    return {
        "plan": plan,
        "lines": lines,
        "sheets": [it for it in shown.sheets if it.line is None] if lines else shown.handout or shown.sheets,
        "change": plan.before and _difference(plan, plan.before),
    }


def _difference(plan: Plan, other: Plan) -> str:
    more = round((plan.result.objective or 0) - (other.result.objective or 0), 9)
    return (
        f"costs {show_number(more)} more"
        if more > 0
        else f"saves {show_number(-more)}"
        if more
        else "costs the same"
    )
