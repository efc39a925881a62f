"""Fills each form with what the readers think likely."""

from contextlib import suppress
from dataclasses import replace

from shopbound.app.fields import Flags, Suggestion
from shopbound.app.uploads import ALL_FILES, Uploads
from shopbound.core.errors import InputError
from shopbound.tables import Source, fold
from shopbound.tables.changeover.orders import order_table
from shopbound.tables.flow_shop.roles import role_of
from shopbound.tables.likely import likely_changeovers, likely_orders, likely_table
from shopbound.tables.periods import period_kind
from shopbound.tables.scheduling.columns import likely_columns
from shopbound.tables.scheduling.request import COLUMN_FLAGS, Request
from shopbound.tables.scheduling.template import from_template, with_own_columns
from shopbound.tables.units import is_figure


def for_sequence(uploads: Uploads, chosen: Flags, suggestion: Suggestion) -> None:
    _for_orders(uploads, chosen, suggestion, ["id"])


def for_schedule(uploads: Uploads, chosen: Flags, suggestion: Suggestion) -> None:
    orders = _orders(uploads, chosen, suggestion)
    if orders and (request := from_template(orders, Request(), uploads.reader)):
        _for_template(uploads, replace(orders, sheet="Orders"), request, suggestion)
        return
    likely = suggestion.likely
    for part in ("lines", "rates", "shifts", "closed"):
        if (name := likely_table(part, uploads.tables)) and Source.parse(name) != orders:
            likely[part] = [name]
    _for_orders(uploads, chosen, suggestion, list(COLUMN_FLAGS))
    flags = likely | chosen
    if not flags.get("quantity"):
        likely.pop("rates", None)
    # A priority of 1 may be the highest, where a penalty of 1 is the lowest. The receipt warns of it.
    if not (flags.get("due") and "penalty" in fold("".join(likely.get("penalty", [])))):
        likely.pop("penalty", None)


def for_one_table(key: str, uploads: Uploads, chosen: Flags, suggestion: Suggestion) -> None:
    """The reader picks the sheet and the columns."""
    suggestion.likely[key] = list(uploads.files)[:1]
    for name in (suggestion.likely | chosen)[key]:
        suggestion.columns = uploads.reader.table(name).columns


def for_plan(uploads: Uploads, chosen: Flags, suggestion: Suggestion) -> None:
    newest = next(iter(uploads.files))
    is_whole = len(uploads.files) == 1 or len(uploads.files[newest].grids) > 1
    suggestion.likely["plant"] = [newest if is_whole else ALL_FILES]
    plant, headings = (suggestion.likely | chosen)["plant"], list[str]()
    for name, upload in uploads.files.items():
        for grid in upload.grids if plant in ([name], [ALL_FILES]) else ():
            with suppress(InputError):
                headings += uploads.reader.table_in(grid).columns
    suggestion.columns = [it for it in headings if not (is_figure(it) or period_kind(fold(it)))]
    suggestion.found["column"] = [f"{own.role}={it}" for it in suggestion.columns if (own := role_of(it))]


def _orders(uploads: Uploads, chosen: Flags, suggestion: Suggestion) -> Source | None:
    if "orders" not in suggestion.likely:
        suggestion.likely["orders"] = [likely_orders(uploads.tables, uploads.reader)]
    return next(map(Source.parse, (suggestion.likely | chosen)["orders"]), None)


def _for_orders(uploads: Uploads, chosen: Flags, suggestion: Suggestion, keys: list[str]) -> None:
    if (orders := _orders(uploads, chosen, suggestion)) is None:
        return
    likely, reader = suggestion.likely, uploads.reader
    others = {name: grid for name, grid in uploads.tables.items() if Source.parse(name) != orders}
    table = order_table(orders, [], reader)
    changeovers = likely_changeovers(table, others, reader)
    if (master := likely_table("products", others)) and master not in changeovers.values():
        likely["products"] = [master]
    for products in (likely | chosen).get("products", []):
        with suppress(InputError):  # the command says why they cannot be joined
            table = order_table(orders, [], reader, products)
            changeovers = likely_changeovers(table, others, reader)
    suggestion.columns = table.columns
    columns = likely_columns(table, Request())
    likely |= {key: columns[key][:1] for key in keys if key in columns}
    likely["by"] = [it for it in table.columns if it in changeovers or it in columns.get("by", [])]
    stages = (likely | chosen)["by"]
    likely["changeovers"] = [f"{stage}={name}" for stage, name in changeovers.items() if stage in stages]


def _for_template(uploads: Uploads, orders: Source, request: Request, suggestion: Suggestion) -> None:
    def named(value: object) -> str:
        return f"{value.path}:{value.sheet}" if isinstance(value, Source) else str(value)

    found = suggestion.found
    for key in ("products", "lines", "rates", "begin", "shifts", "unit", "dates", "combine", "missing"):
        if (value := getattr(request, key)) is not None:
            found[key] = [named(value)]
    found["by"], found["closed"] = list(request.by), list(map(named, request.closed))
    only = request.by[0] if request.by else ""
    found["changeovers"] = [f"{stage or only}={named(it)}" for stage, it in request.changeovers]
    found["cost"] = [f"{kind}={price:.15g}" for kind, price in request.costs.items()]
    table = order_table(orders, ["order", *request.by], uploads.reader, request.products)
    suggestion.columns = table.columns
    found |= {key: [name] for key, name in with_own_columns(table, request).columns.items()}
