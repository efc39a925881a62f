"""Tables as people save them: one reader for every problem.

    table = reader.table(path, [("model", "product"), "demand"])
    model, demand = table.column("model", "product"), table.column("demand")
    for row in table.rows:
        key = fold(table.label(row, model))
        amount = table.number(row, demand, least=0)

`TableReader` opens files and Python values. A `Grid` is a sheet's cells, and reads each as text,
a label, a number or a yes/no. A `Table` is a grid under a header, and finds columns by name.
For a workbook or folder of several tables, pass each of `reader.grids(path)` to `reader.table_in`.
"""

from shopbound.data.cells import Spellings, fold, fold_name
from shopbound.tables.blocks import Expected
from shopbound.tables.grid import Grid, Row
from shopbound.tables.reader import TABLE_SUFFIXES, TableReader
from shopbound.tables.table import Table

__all__ = [
    "TABLE_SUFFIXES",
    "Expected",
    "Grid",
    "Row",
    "Spellings",
    "Table",
    "TableReader",
    "fold",
    "fold_name",
]
