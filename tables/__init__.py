"""Tables as people save them: one mechanism for every problem.

    table = reader.table(source, [("model", "product"), "demand"])
    model = table.claim(table.column("model", "product"), "the model")
    demand = table.claim(table.column("demand"), "the demand")
    for row in table.rows:
        key, amount = fold(table.label(row, model)), table.number(row, demand, least=0)
    table.account()

1. `reader` turns a file, or Python's values, into a `Grid` of typed cells.
2. `blocks` cuts out the `Table`: its header and its data, without titles, totals or other tables.
3. A problem's reader claims columns. `grid`, `units`, `dates`, `periods` and `lists` parse the values.
4. `Table.account` puts what was claimed, and what was not, on the receipt.
"""

from shopbound.data.cells import fold, fold_name
from shopbound.tables.grid import Grid, Row
from shopbound.tables.names import Names, Spellings
from shopbound.tables.reader import TABLE_SUFFIXES, Source, TableReader
from shopbound.tables.table import Expected, Table

__all__ = [
    "TABLE_SUFFIXES",
    "Expected",
    "Grid",
    "Names",
    "Row",
    "Source",
    "Spellings",
    "Table",
    "TableReader",
    "fold",
    "fold_name",
]
