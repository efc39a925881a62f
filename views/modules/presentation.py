"""A module stock as people see it, and a sales history handed back with each row's assembly."""

import dataclasses
import math
from collections import Counter
from functools import partial

from shopbound.core.wording import Cell
from shopbound.data.cells import fold_name
from shopbound.data.modules import scoring
from shopbound.data.modules.instance import Modules, ModuleStock
from shopbound.data.modules.masks import largest_first
from shopbound.data.modules.notation import ASSEMBLY_COLUMNS, assembly_text, module_text
from shopbound.data.modules.sales import Sales
from shopbound.views.modules.plot import draw_stock
from shopbound.views.presentation import Presentation, Sheet


def assembly_cells(instance: Modules, solution: ModuleStock) -> dict[int, tuple[int, str]]:
    """What each product has under ASSEMBLY_COLUMNS."""
    return {
        product: (len(parts), assembly_text(map(instance._names, largest_first(parts))))
        for product, parts in scoring.assemblies(instance, scoring.stock_of(instance, solution)).items()
        if parts
    }


def present(instance: Modules, solution: ModuleStock) -> Presentation:
    stock, total = scoring.stock_of(instance, solution), instance._total_demand
    units, users = dict.fromkeys(largest_first(stock), 0.0), Counter[int]()
    share_taking: dict[int, float] = {}
    for product, parts in scoring.assemblies(instance, stock).items():
        assert parts is not None
        share_taking[len(parts)] = share_taking.get(len(parts), 0) + instance._demand[product] / total
        users.update(parts)
        for module in parts:
            units[module] += instance._demand[product]
    by_use = sorted(units, key=lambda module: -units[module])
    modules: list[list[Cell]] = [
        [module_text(instance._names(module)), users[module], units[module], _percent(units[module] / total)]
        for module in by_use
    ]
    cells = assembly_cells(instance, solution)
    by_demand = sorted(instance._demand.items(), key=lambda item: -item[1])
    products = Sheet(
        "How products are put together",
        ["demand", *ASSEMBLY_COLUMNS],
        [[demand, *cells[product]] for product, demand in by_demand],
    )
    record = [(module_text(instance._names(it)), demand, *cells[it]) for it, demand in by_demand]
    one_by_one = sum(demand * product.bit_count() for product, demand in by_demand) / total
    stocked = Sheet("Modules to stock", ["module", "products", "units", "% of demand"], modules)
    return Presentation(
        title="Module stock" if instance.name is None else f"Module stock: {instance.name}",
        facts=[
            ("Modules stocked", f"{len(stock):,} of at most {instance.stock_size:,}"),
            ("Modules in the average product", scoring.mean_assembly(instance, stock)),
            ("Components in the average product", one_by_one),
            ("Demand met straight from stock", f"{_percent(share_taking.get(1, 0)):g}%"),
        ],
        sheets=[products, stocked],  # a terminal shows the end
        handout=[stocked, products],
        record=Sheet("Assembly", ["components", *products.columns], record),
        draw=partial(draw_stock, [(instance._names(m), units[m] / total) for m in by_use], share_taking),
    )


def _percent(share: float) -> float:
    """Three figures, but 100 only for all of it."""
    return 100.0 if math.isclose(share, 1) else min(float(f"{100 * share:.3g}"), 99.9)


def present_sales(sales: Sales, instance: Modules, solution: ModuleStock) -> Presentation:
    assembly = assembly_cells(instance, solution)
    ours = {fold_name(name) for name in ASSEMBLY_COLUMNS}  # as when a plan is read as next time's history
    kept = [k for k, name in enumerate(sales.columns) if fold_name(name) not in ours]
    rows: list[list[Cell]] = [
        [
            *(units if k == sales.quantity_column else _as_typed(row[k]) for k in kept),
            *assembly.get(instance._mask(components), (0, None)),
        ]
        for row, components, units in zip(sales.rows, sales.sold, sales.quantities, strict=True)
    ]
    record = Sheet("Sales", [*(sales.columns[k] for k in kept), *ASSEMBLY_COLUMNS], rows)
    return dataclasses.replace(present(instance, solution), record=record)


def _as_typed(cell: Cell) -> Cell:
    """A text file's flags become numbers again, so that a spreadsheet can add them up."""
    return int(cell) if cell in ("0", "1") else cell
