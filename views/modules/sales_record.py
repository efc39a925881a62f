"""A sales history handed back, with how each row's product is put together."""

import dataclasses

from shopbound.core.wording import Cell
from shopbound.data.modules.instance import Modules, ModuleStock
from shopbound.data.modules.notation import ASSEMBLY_COLUMNS
from shopbound.tables import fold_name
from shopbound.tables.modules.sales import Sales
from shopbound.views.modules.presentation import assembly_cells, present
from shopbound.views.presentation import Presentation, Sheet


def present_sales(sales: Sales, instance: Modules, solution: ModuleStock) -> Presentation:
    table, assembly = sales.table, assembly_cells(instance, solution)
    ours = {fold_name(name) for name in ASSEMBLY_COLUMNS}  # as when a plan is read as next time's history
    kept = [k for k, name in enumerate(table.columns) if fold_name(name) not in ours]
    rows: list[list[Cell]] = [
        [
            *(units if k == sales.quantity_column else _as_typed(row.cells[k]) for k in kept),
            *assembly.get(instance._mask(components), (0, None)),
        ]
        for row, components, units in zip(table.rows, sales.sold, sales.quantities, strict=True)
    ]
    record = Sheet("Sales", [*(table.columns[k] for k in kept), *ASSEMBLY_COLUMNS], rows)
    return dataclasses.replace(present(instance, solution), record=record)


def _as_typed(cell: Cell) -> Cell:
    """A text file's flags become numbers again, so that a spreadsheet can add them up."""
    return int(cell) if cell in ("0", "1") else cell
