"""`shopbound modules`, and `shopbound generate modules`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

from shopbound.cli import terminal
from shopbound.cli.generating import emit_generated
from shopbound.cli.options import RULES, Output, SolveOptions, TableOptions, check_figure, check_is_table
from shopbound.cli.receipts import CheckOnly, reading, with_receipt
from shopbound.core.errors import InputError, located

_SALES = Group("Sales history", sort_key=-2)


def modules(
    sales: Path,
    /,
    *,
    components: Annotated[tuple[str, ...], Parameter(group=_SALES)] = (),
    quantity: Annotated[str | None, Parameter(group=_SALES)] = None,
    list_column: Annotated[str | None, Parameter(name="--list", group=_SALES)] = None,
    product: Annotated[str | None, Parameter(group=_SALES)] = None,
    stock_size: Annotated[int, Parameter(group=RULES)],
    assembly: Annotated[Literal["best", "greedy"], Parameter(group=RULES)] = "best",
    tables: TableOptions = TableOptions(),
    check: CheckOnly = False,
    options: SolveOptions = SolveOptions(),
) -> int:
    """Choose the modules to stock, from a sales history.

    Args:
        sales: A table with a row for each order, for each product with its quantity, or for each
            product and component.
        components: The components, such as 'A,B,OPT*'. By default every yes/no or 0/1 column.
        quantity: The column of units sold. By default one called quantity, demand or the like.
        list_column: The column that lists each row's components, in place of yes/no columns.
        product: In a bill of materials, the column that says which rows make one product.
        stock_size: How many different modules may be stocked.
        assembly: A product takes the fewest modules (the default), or each time the largest that fits.
    """
    from shopbound.cli.answering import solve_and_answer
    from shopbound.data.modules import Modules
    from shopbound.data.modules.smallest import rank, small_stock
    from shopbound.tables.modules.columns import SalesColumns
    from shopbound.tables.modules.instance import read_sales
    from shopbound.views.modules.presentation import present_sales

    check_figure("--stock-size", stock_size, 1)
    check_is_table("modules", sales)
    names = [name.strip() for word in components for name in word.split(",") if name.strip()]
    if components and not names:
        raise InputError("--components: names no component. Write them as 'A,B,OPT*'.")
    columns = SalesColumns(names, quantity, list_column, product)
    with reading(tables, check) as (reader, receipt):
        history = read_sales(reader.table(sales, columns.expected, "the sales"), columns)
        with located(sales):
            instance = Modules(
                name=sales.stem, stock_size=stock_size, assembly=assembly, products=history.products
            )
    if check:
        return 0
    if rank(instance) <= stock_size < (enough := len(small_stock(instance))):
        terminal.note(f"A stock size of {enough} is known to work. One of {stock_size} may or may not.")
    view = with_receipt(partial(present_sales, history), receipt)
    return solve_and_answer(instance, options, [sales], view)


def generate(
    *,
    components: int = 5,
    products: int | None = None,
    stock_size: int | None = None,
    assembly: Literal["best", "greedy"] = "best",
    seed: int = 0,
    output: Output = None,
) -> int:
    """Every combination of some components, or a sales history with option packs.

    Args:
        components: How many components there are (5 by default).
        products: How many different products sell. By default all combinations, as in Agard et al.
        stock_size: How many modules may be stocked (four times the components by default).
        assembly: A product takes the fewest modules (the default), or each time the largest that fits.
        seed: Seeds every random choice (0 by default).
    """
    return emit_generated("modules", **locals())


COMMAND = modules
