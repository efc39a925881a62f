"""A workbook in the template's form, whose sheets and columns stand in for flags."""

from dataclasses import replace
from typing import Any

from shopbound.core.errors import located
from shopbound.core.records import did_you_mean
from shopbound.core.wording import listed
from shopbound.data.cells import fold, fold_name
from shopbound.tables import Source, Table, TableReader
from shopbound.tables.lists import split_list
from shopbound.tables.scheduling.request import COLUMN_FLAGS, Request
from shopbound.tables.workbooks import WORKBOOK_SUFFIXES

_TABLES = ("products", "lines", "rates", "shifts")
_WORDS = ("begin", "shifts", "unit", "dates", "combine")
_PRICES = {f"{kind} cost": kind for kind in ("changeover", "tardiness", "late", "makespan")}
_SETTINGS = ("by", *_WORDS, "missing", *_PRICES)
_HEADINGS = {flag: flag for flag in COLUMN_FLAGS} | {"id": "order", "line": "lines"}
_CHANGEOVERS = "changeovers"


def from_template(source: Source, request: Request, reader: TableReader) -> Request | None:
    """The request with what the workbook adds to it; None if it is not in that form. A flag wins."""
    if source.path.suffix.lower() not in WORKBOOK_SUFFIXES or fold(source.sheet) not in ("", "orders"):
        return None
    sheets = {fold_name(grid.name): grid for grid in reader.grids(source.path)}
    settings = sheets.get("settings")
    headers = [list(map(fold, row.filled[:2])) for row in settings.rows] if settings else []
    if "orders" not in sheets or settings is None or ["setting", "value"] not in headers:
        return None
    given = _settings(reader.table_in(settings, ["setting", "value"], may_be_empty=True))
    used, changeovers = {"orders", "settings"}, []
    for key, grid in sheets.items():
        sheet = Source(source.path, grid.name)
        if len(grid.rows) < 2:
            used.add(key)
        elif key in (*_TABLES, "closed") and not getattr(request, key):
            given[key] = [sheet] if key == "closed" else sheet
            used.add(key)
        elif fold(grid.name).startswith(_CHANGEOVERS) and not request.changeovers:
            changeovers.append((grid.name.strip()[len(_CHANGEOVERS) :].strip(" -_") or None, sheet))
            used.add(key)
    if others := [grid.name for key, grid in sheets.items() if key not in used]:
        reason = "the template has no such sheet, or a flag takes its place."
        reader.warn(f"{source.path}: did not read {listed(others)}: {reason}")
    given.setdefault("by", [stage for stage, _ in changeovers if stage])
    given["changeovers"] = changeovers
    lacking = {key: it for key, it in given.items() if getattr(request, key) in (None, (), [], {})}
    with located(settings.source):
        return replace(request, **lacking)


def with_own_columns(orders: Table, request: Request) -> Request:
    found = {flag: name for flag, name in _HEADINGS.items() if orders.find(name) is not None}
    return replace(request, columns=found | dict(request.columns))


def _settings(table: Table) -> dict[str, Any]:
    key, value = (table.claim(table.column(name), f"the {name}") for name in ("setting", "value"))
    given: dict[str, Any] = {"costs": {}}
    seen = set()
    for row in table.rows:
        if (name := fold(table.label(row, key))) not in _SETTINGS:
            mend = f"Use one of {listed(_SETTINGS, 20)}.{did_you_mean(name, _SETTINGS)}"
            raise table.error(f"there is no setting {name!r}. {mend}", row, key)
        if name in seen:
            raise table.error(f"{name!r} is set twice. Keep one.", row, key)
        seen.add(name)
        if row.cells[value] is None:
            continue
        text = table.label(row, value)
        if name in _PRICES:
            given["costs"][_PRICES[name]] = table.number(row, value, least=0)
        elif name == "missing":
            given[name] = "forbid" if fold(text) == "forbid" else table.number(row, value, least=0)
        else:
            given[name] = split_list(text) if name == "by" else fold(text)
    table.account("the settings")
    return given
