"""What runs down the side and along the top of a table other than the demand, by the names known so far."""

from shopbound.tables import fold
from shopbound.tables.flow_shop.facts import Facts
from shopbound.tables.flow_shop.layout import Axis, Layout, flag


def axis_of(layout: Layout, facts: Facts) -> Axis | None:
    _settle_first_column(layout, facts)
    table, free = layout.table, layout.free()
    subject = layout.subject if layout.subject not in layout.figures else None
    dated = [k for k in free if table.columns[k] and facts.period(table.columns[k])]
    figure = subject or ("capacity" if layout.is_of_machines else layout.subject)
    if dated and "period" not in layout.keys and (figure or layout.labels is not None):
        outside = [k for k in free if facts.calendar.is_outside(table.columns[k])]
        return Axis("period", sorted({*dated, *outside}), figure if layout.labels is None else None)
    for key, names in (("machine", facts.machines), ("product", facts.products)):
        if key not in layout.keys and (columns := [k for k in free if names.find(table.columns[k])]):
            break
    else:
        key, columns = "machine", [k for k in free if table.columns[k] and layout.holds_figures(k)]
        is_matrix = "product" in layout.keys and subject in ("rate", "time") and not layout.figures
        if facts.lists_machines or not is_matrix:
            return None
    if layout.labels is not None:
        return Axis(key, columns, None)
    if subject is None and key == "machine" and "period" in layout.keys and "product" not in layout.keys:
        subject = "capacity"
    if subject is None:
        flags = f"{flag('rate', table.name)} or {flag('time', table.name)}"
        mend = f"Say so in a title, such as 'Units per hour', or with {flags}."
        raise table.error(f"has a column for each {key}, but does not say what its figures are. {mend}")
    return Axis(key, columns, subject)


def _settle_first_column(layout: Layout, facts: Facts) -> None:
    """Under no known heading, it may hold the names that other tables gave."""
    if 0 in layout.free() and (cells := list(map(fold, layout.table.sample(0)))):
        known = {"product": facts.products.find, "machine": facts.machines.find, "period": facts.period}
        fitting = [key for key, find in known.items() if key not in layout.keys and all(map(find, cells))]
        if fitting or (layout.subject == "capacity" and not layout.holds_figures(0)):
            layout.keys.setdefault(fitting[0] if fitting else "machine", 0)
