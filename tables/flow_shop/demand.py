"""The demand table: which one it is, how it is laid out, and the periods that it names."""

import re
from collections.abc import Sequence

from shopbound.core.errors import InputError, located
from shopbound.core.wording import listed
from shopbound.data.cells import words_of
from shopbound.data.flow_shop.parts import MOST_PERIODS, check_size
from shopbound.tables import Row, fold
from shopbound.tables.flow_shop.layout import Axis, Layout, flag
from shopbound.tables.names import each_once
from shopbound.tables.periods import Calendar, calendar_of, length_in, period_kind
from shopbound.tables.totals import mentions_total

_ORDER_WORDS = frozenset({"order", "due", "delivery", "ship", "customer", "auftrag", "liefertermin"})


def demand_layout(layouts: Sequence[Layout], source: str) -> Layout:
    def rank(it: Layout) -> int:
        texts = [it.table.name, *(it.table.columns[k] for role, k in it.figures.items() if role == "demand")]
        is_dated = "period" in it.keys or bool(it.dated_columns())
        signs = [
            any(it.hints.role_of(text) == (-1, "demand") for text in texts),
            it.kind == "demand",
            it.subject == "demand" and is_dated,
            "demand" in it.gives() and is_dated and "action" not in map(fold, it.table.columns),
            it.subject == "demand" or "demand" in it.gives(),
            bool(it.dated_columns())
            and "machine" not in it.keys
            and it.labels is None
            and (not it.subject or len(layouts) == 1),
        ]
        return signs.index(True) if any(signs) else len(signs)

    ranked = sorted(layouts, key=rank)
    if not ranked or rank(ranked[0]) == 6:
        found = "; ".join(f"{it.table.name!r} has {it.table.listing()}" for it in layouts[:6])
        raise InputError(
            f"{source}: no table seems to hold the demand. {found or 'It has no tables'}. "
            f"Name its column or its sheet with {flag('demand', 'NAME')}, "
            "or see `shopbound plan --template plant.xlsx` for an example."
        )
    first, second = ranked[0].table, ranked[min(1, len(ranked) - 1)].table
    if first.name != second.name and rank(ranked[0]) == rank(ranked[1]):
        mend = f"Choose with {flag('demand', first.name)}."
        raise InputError(f"both {first.source} and {second.source} could be the demand. {mend}")
    return ranked[0]


def demand_axis(layout: Layout) -> Axis | None:
    """Settles the demand table's keys, by its cells where its headings do not."""
    table, keys = layout.table, layout.keys
    has_column = "demand" in layout.figures
    if not layout.figures.keys() & {"time", "rate"}:  # or the same demand would count once for each machine
        keys.pop("machine", None)
        keys.pop("workshop", None)
    first = next((k for k in layout.free() if k == 0), None)
    cells = [] if first is None or "order" in words_of(table.columns[first]) else table.sample(first)
    is_dated = bool(cells) and all(period_kind(fold(cell)) for cell in cells)
    if "period" not in keys and is_dated and len(layout.dated_columns()) < 2:
        keys["period"] = 0
    undated = [k for k in layout.free() if table.sample(k) and not period_kind(table.columns[k])]
    words = [k for k in undated if not layout.holds_figures(k)]
    if "period" in keys:
        if has_column or layout.labels is not None:
            periods = [row.cells[keys["period"]] for row in table.rows]
            if "product" not in keys and layout.labels is None and words and len(set(periods)) < len(periods):
                named = flag("product", table.columns[words[0]])
                mend = f"Name one with {named}, or with ignore= if there is one product."
                raise table.error(f"has no column of products, though its periods repeat. {mend}")
            return None
        figures = filter(layout.holds_figures, layout.free())
        columns = [k for k in figures if not mentions_total(table.columns[k])]
        if "product" in keys or not columns:
            if len(columns) != 1:
                raise layout.lacks("demand")
            layout.figures["demand"] = columns[0]
            return None
        return Axis("product", columns, "demand")
    if has_column and not layout.dated_columns():
        products = [fold(row.cells[keys["product"]]) for row in table.rows] if "product" in keys else []
        if len(set(products)) < len(products) or (products and any(map(layout.holds_figures, layout.free()))):
            mend = f"Name a column with {flag('period', 'NAME')}, or give each period a column of its own."
            fault = "does not say in which period each amount is due."
            raise table.error(f"{fault} {mend}", table.header, layout.figures["demand"])
        if products:
            return Axis("period", [layout.figures.pop("demand")], "demand")
        table.tell("names no periods, so each row was taken for one.")
        return None
    layout.figures.pop("demand", None)  # beside the periods, it is their total
    if "product" not in keys and layout.labels is None and (words or 0 in undated):
        keys["product"] = (words or [0])[0]
    if not (columns := layout.period_columns()):
        raise table.error("has no periods. Give each a column, or add the columns 'period' and 'demand'.")
    return Axis("period", columns, "demand")


def names_in(layout: Layout, key: str) -> list[str]:
    table, column = layout.table, layout.keys.get(key)
    if layout.axis and layout.axis.key == key:
        return each_once(table.label(table.header, k) for k in layout.axis.columns)
    if column is None:
        return []
    rows = [row for row in table.rows if layout.labels is None or row.cells[column] is not None]
    return each_once(table.label(row, column) for row in rows)


def period_text(layout: Layout, row: Row) -> str:
    """With its year, where a column gives that."""
    table, column = layout.table, layout.keys["period"]
    text = table.label(row, column)
    if "year" not in layout.keys or len(text) > 9 or re.search(r"\d{4}", text):
        return text
    is_week = text.isdecimal() and length_in(table.columns[column]) == "weeks"
    return f"{'W' * is_week}{text}{'/' if text.isdecimal() else ' '}{table.label(row, layout.keys['year'])}"


def calendar_in(layout: Layout) -> Calendar:
    table, axis, hints, heading, is_order_list = layout.table, layout.axis, layout.hints, "", False
    if axis and axis.key == "period":
        names = [table.label(table.header, k) for k in axis.columns]
        if twice := [k for i, k in enumerate(axis.columns) if fold(names[i]) in map(fold, names[:i])]:
            raise table.error("names a period a second time. Give each its own name.", table.header, twice[0])
    elif "period" in layout.keys:
        heading = table.columns[layout.keys["period"]]
        if "year" in layout.keys and len({row.cells[layout.keys["year"]] for row in table.rows}) == 1:
            table.claim(layout.keys.pop("year"), "the year")
        names = each_once(period_text(layout, row) for row in layout.demand_rows())
        is_order_list = any(_ORDER_WORDS.intersection(words_of(name)) for name in table.columns)
    else:
        names = [str(t + 1) for t in range(len(table.rows))]
    are_due = is_order_list or bool(hints.bucket)
    with located(table.source):
        check_size(0, 0 if are_due else len(names))
        calendar = calendar_of(
            names,
            MOST_PERIODS,
            heading=heading,
            are_due_dates=are_due,
            bucket=hints.bucket,
            order=hints.dates,
        )
    is_dated = calendar.scale is not None and calendar.scale.order is not None
    if hints.bucket and not is_dated:
        raise table.error(f"--bucket groups dates, but the periods here are {listed(names)}. Drop it.")
    if calendar.added:
        mend = " To plan in working days, weeks or months, give --bucket." * (is_dated and is_order_list)
        say = table.tell if is_order_list and not is_dated else table.warn
        meaning = "these are periods without demand, but with capacity"
        say(f"has nothing for {listed(calendar.added)}, so {meaning}.{mend}")
    if calendar.doubt:
        table.warn(f"the periods {listed(calendar.names)} {calendar.doubt}.")
    elif calendar.scale is None and len(names) > 1 and any(map(period_kind, names)):
        table.warn(f"the periods {listed(names, 24)} fit no one calendar, and were taken in that order.")
    elif calendar.names != names or (calendar.scale is None and len(names) > 1):
        table.tell(f"the periods are {listed(calendar.names, 24)}, in that order.")
    return calendar
