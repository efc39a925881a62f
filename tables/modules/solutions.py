"""Module stocks from tables: the one that `-o` writes, or a column with a module a row."""

from pathlib import Path

from shopbound.data.modules.instance import Modules, ModuleStock
from shopbound.data.modules.notation import ASSEMBLY_COLUMNS, parse_assembly
from shopbound.tables import Names, Table, TableReader
from shopbound.tables.lists import read_lists

_COLUMNS = (ASSEMBLY_COLUMNS[1], "module", "modules")


def read_solution(instance: Modules, path: Path, reader: TableReader) -> ModuleStock:
    table = reader.table(path, [_COLUMNS], "the modules")
    column = table.claim(table.column(*_COLUMNS), "the modules")
    known = Names("component", instance._components)
    if table.find(_COLUMNS[0]) is None:
        # Where a cell is one component's name, its spaces and commas are part of that.
        whole = [known.find(row.cells[column]) for row in table.rows]
        lists = read_lists(table, column, guess=not all(map(known.find, table.sample(column))))
        modules = [[name] if name else own for name, own in zip(whole, lists, strict=True)]
    else:
        modules = _modules_used(table, column)
    table.account("the stock", rest="the instance says all else")
    stock = {tuple(sorted(map(known.spelt, own))) for own in modules if own}
    return ModuleStock(modules=tuple(sorted(stock)))


def _modules_used(table: Table, column: int) -> list[list[str]]:
    modules = []
    for cell, row in {row.cells[column]: row for row in table.rows if row.cells[column] is not None}.items():
        parts = parse_assembly(str(cell))
        if parts is None or not all(name for part in parts for name in part):
            raise table.error("should be modules in brackets, such as [a, b] + [c]. Mend it.", row, column)
        modules += parts
    return modules
