"""The orders' columns: those that flags name, and those that seem to want a flag."""

import re

from shopbound.core.errors import MissingFlags
from shopbound.core.wording import listed
from shopbound.data.cells import words_of
from shopbound.data.scheduling.order_rows import ADDED_COLUMNS
from shopbound.tables import Table
from shopbound.tables.dates import is_date
from shopbound.tables.headings import names_lines
from shopbound.tables.products import keys_in
from shopbound.tables.scheduling.line_times import likely_pattern
from shopbound.tables.scheduling.request import Request
from shopbound.tables.table import columns_named
from shopbound.tables.units import is_figure, unit_in

ROLES = {
    "id": "the id",
    "duration": "the run time",
    "quantity": "the quantity",
    "line": "the lines allowed",
    "due": "the due date",
    "deadline": "the deadline",
    "release": "the release",
    "penalty": "the penalty",
    "keep": "the orders to keep",
}
# The first that fits a heading wins.
_HEADINGS = {
    "deadline": r"deadline|latest",
    "release": r"release\w*|earliest|ready|not before",
    "due": r"due|ship|deliver\w*|needed|required|promised?|\w*termin|fällig\w*|échéance|livraison|entrega",
    "penalty": r"penalty|priority|urgency",
    "keep": r"keep|frozen|locked|begun|started",
    "by": r"colou?r|family|shape|size|format|allergens?|flavou?r|material|grade|tool|mou?ld|farbe|setup",
    "duration": r"duration|run ?time|processing|dauer|laufzeit",
    "quantity": r"quantity|qty|amount|volume|demand|menge|cantidad|quantité",
    "id": r"^(work |production )?(order|job|id|auftrag|so|wo|po)( (id|no|nr|number))?$",
}


def added_columns(table: Table) -> dict[str, int]:
    """Where the orders are a schedule that was written earlier, the columns that it added."""
    found = {
        name: column
        for name in ADDED_COLUMNS
        for title in (name, f"plan {name}")
        for column in columns_named(table.columns, title)
    }
    return found if len(found) == len(ADDED_COLUMNS) else {}


def likely_flag(table: Table, column: int) -> str | None:
    heading, cells = table.columns[column], table.sample(column)
    if not (heading and cells):
        return None
    words, kind = " ".join(words_of(heading)), unit_in(heading).top.kind
    if flag := next((it for it, form in _HEADINGS.items() if re.search(rf"\b(?:{form})\b", words)), None):
        return flag
    if all(map(is_date, cells)):
        return "due"
    if kind and 2 * sum(map(is_figure, cells)) >= len(cells):  # a typo does not change what a column is
        return "duration" if kind == "time" else "quantity"
    return "line" if names_lines(heading) else None


def likely_columns(table: Table, request: Request) -> dict[str, list[str]]:
    """For each flag that is not given, the columns that seem to want it."""
    likely: dict[str, list[str]] = {}
    for k in table.unclaimed():
        flag = likely_flag(table, k)
        if flag == "id" and len(keys_in(table, k)) < len(table.rows):
            continue
        if flag and flag not in request.columns and not (flag == "by" and request.by):
            likely.setdefault(flag, []).append(table.columns[k])
    if pattern := likely_pattern(likely.get("duration", []), table):
        likely["duration"] = [pattern]
    return likely


def ask_for_flags(table: Table, request: Request) -> MissingFlags:
    """For orders without a run time or a quantity."""
    likely = likely_columns(table, request)
    told = "; ".join(f"{listed(names)} for --{flag}" for flag, names in likely.items())
    flags = [word for flag, names in likely.items() for word in (f"--{flag}", names[0])]
    if "duration" not in likely and "quantity" not in likely:
        flags += ["--duration", "COLUMN"]
    elif "duration" not in likely and request.rates is request.lines is None:
        flags += ["--rates", "FILE"]
    return MissingFlags(
        f"{table.source}: name the run times with --duration, or the quantities with --quantity. "
        f"Its columns are {table.listing()}." + f" Likely: {told}." * bool(told),
        flags,
    )


def warn_of_unused(table: Table, request: Request) -> None:
    """A flag that is given already has its column. One value throughout matters only as a date."""
    for k in table.unclaimed():
        flag = likely_flag(table, k)
        is_varied = len(table.distinct(k)) > 1 or flag in ("due", "deadline", "release")
        is_given = flag in request.columns or (flag == "by" and bool(request.by))
        if flag and flag not in ("id", "duration", "quantity") and is_varied and not is_given:
            table.pass_over(k, f"if it should steer the plan, name it with --{flag}", matters=True)
