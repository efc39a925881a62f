"""Module stocks from tables: the one that `-o` writes, or a column with a module a row."""

from pathlib import Path
from typing import TYPE_CHECKING

from shopbound.data.modules.instance import Modules, ModuleStock
from shopbound.data.modules.notation import ASSEMBLY_COLUMNS, parse_assembly

if TYPE_CHECKING:
    from shopbound.tables import Table, TableReader

_COLUMNS = (ASSEMBLY_COLUMNS[1], "module", "modules")


def read_solution(instance: Modules, path: Path, reader: "TableReader") -> ModuleStock:
    from shopbound.tables import fold
    from shopbound.tables.modules.lists import read_lists

    table = reader.table(path, [_COLUMNS])
    column = table.column(*_COLUMNS)
    known = {fold(name): name for name in instance._components}

    def spelt(name: str) -> str:
        return name if name in instance._bit_of else known.get(fold(name), name)

    if table.find(_COLUMNS[0]) is None:
        # Where a cell is one component's name, its spaces and commas are part of that.
        cells = [fold(row.cells[column]) for row in table.rows]
        lists = read_lists(table, column, guess=not set(cells) <= {"", *known})
        modules = [[known[cell]] if cell in known else own for cell, own in zip(cells, lists, strict=True)]
    else:
        modules = _modules_used(table, column)
    return ModuleStock(modules=tuple(sorted({tuple(sorted(map(spelt, own))) for own in modules if own})))


def _modules_used(table: "Table", column: int) -> list[list[str]]:
    modules = []
    for cell, row in {row.cells[column]: row for row in table.rows if row.cells[column] is not None}.items():
        parts = parse_assembly(str(cell))
        if parts is None or not all(name for part in parts for name in part):
            raise table.error("should be modules in brackets, such as [a, b] + [c]. Mend it.", row, column)
        modules += parts
    return modules
