"""Units in headers, such as "capacity (hours)". None is converted, so they must fit together."""

import re

from shopbound.tables import Table, fold
from shopbound.tables.flow_shop.figures import CAPACITY, OPERATION_FIGURES

_TIME = r"(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?)\b"
_TIME_UNIT = re.compile(rf"[(\[]\s*{_TIME}")
_RATE = re.compile(rf"[(\[].*(/|\bper\b)\s*({_TIME}|\d\d)")


def check_units(machines: Table, operations: Table) -> None:
    for key in ("time", "cost"):
        column = operations.find(*OPERATION_FIGURES[key].names)
        if column is not None and _RATE.search(fold(operations.columns[column])):
            mend = f"Give the {key} of one unit of the product."
            raise operations.error(f"is a rate. {mend}", operations.header, column)
    timed = [(machines, CAPACITY), *((operations, OPERATION_FIGURES[key]) for key in ("time", "setup_time"))]
    first: tuple[str, str] | None = None
    for table, figure in timed:
        column = table.find(*figure.names)
        if column is not None and (unit := _TIME_UNIT.search(fold(table.columns[column]))):
            first = first or (unit[1][0], table.columns[column])
            if first[0] != unit[1][0]:
                mend = "Give all times and capacities in one unit."
                raise table.error(f"is in another unit than {first[1]!r}. {mend}", table.header, column)
