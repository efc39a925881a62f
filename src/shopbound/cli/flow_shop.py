"""`shopbound plan`, and `shopbound generate flow-shop`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

from shopbound.cli.generating import emit_generated, emit_template
from shopbound.cli.options import Output, SolveOptions, TableOptions
from shopbound.cli.receipts import CheckOnly, reading, with_receipt
from shopbound.core.errors import InputError

_PLANT = Group("Plant", sort_key=-2)


def plan(
    plant: Path | None = None,
    /,
    *,
    template: Annotated[Path | None, Parameter(group=_PLANT)] = None,
    column: Annotated[tuple[str, ...], Parameter(group=_PLANT)] = (),
    machines: Annotated[Literal["parallel", "series"] | None, Parameter(group=_PLANT)] = None,
    bucket: Annotated[Literal["day", "workday", "week", "month"] | None, Parameter(group=_PLANT)] = None,
    dates: Annotated[Literal["dmy", "mdy"] | None, Parameter(group=_PLANT)] = None,
    tables: TableOptions = TableOptions(),
    check: CheckOnly = False,
    options: SolveOptions = SolveOptions(),
) -> int:
    """Plan what to make on which machine, to buy and to hold in each period.

    Args:
        plant: A workbook, a folder of CSV files, or one table: the demand, with costs and capacities.
            A JSON instance or a Trigeiro file will do too.
        template: Write a filled example to edit, and stop: an .xlsx file, or a folder of CSV files.
        column: ROLE=NAME says what a column, a row or a sheet holds, as in cost=Preis or ignore=Price.
        machines: Without workshops: a product needs any one of its machines, or each in turn.
        bucket: The periods that dates are grouped into.
        dates: Whether the day or the month comes first, where no date shows it.
    """
    if template is not None:
        if plant is not None or options != SolveOptions():
            raise InputError("--template only writes an example. Give it alone, then plan with that file.")
        return emit_template("flow-shop", "plan", template)
    if plant is None:
        raise InputError("Give a workbook or a folder. To see one: shopbound plan --template plant.xlsx")
    if tables.sheet is not None and plant.is_dir():
        raise InputError("--sheet: picks one sheet of a workbook, and this is a folder. Drop it.")

    from shopbound._api.presenting import present
    from shopbound.cli.answering import solve_and_answer
    from shopbound.data.flow_shop import FlowShop
    from shopbound.data.reading import instance_suffixes, read_instance
    from shopbound.tables.flow_shop.instance import read_plant
    from shopbound.tables.flow_shop.roles import Hints

    if plant.is_dir() or plant.suffix.lower() not in instance_suffixes():
        hints = Hints(dict(map(_name_and_role, column)), bucket, dates, machines)
        with reading(tables, check) as (reader, receipt):
            shop = read_plant(FlowShop, plant, reader, hints)
        return 0 if check else solve_and_answer(shop, options, [plant], with_receipt(present, receipt))
    if check or column or machines or bucket or dates:
        raise InputError(f"{plant}: is an instance, and no table. Drop the options about tables.")
    instance = read_instance(plant)
    if not isinstance(instance, FlowShop):
        raise InputError(f"{plant}: is a {instance.problem} instance. Use `shopbound solve {plant}`.")
    return solve_and_answer(instance, options, [plant])


def _name_and_role(word: str) -> tuple[str, str]:
    role, _, name = (part.strip() for part in word.partition("="))
    if not (role and name):
        raise InputError(f"--column: write {word!r} as ROLE=NAME, such as holding_cost=Lager.")
    return name, role


def generate(
    *,
    products: int = 10,
    workshops: int = 3,
    machines: int = 2,
    periods: int = 6,
    setups: bool = False,
    seed: int = 0,
    output: Output = None,
) -> int:
    """A busy plant with seasonal demand.

    Args:
        products: How many products there are (10 by default).
        workshops: How many workshops each product passes through (3 by default).
        machines: Machines in each workshop (2 by default).
        periods: How many periods to plan (6 by default).
        setups: Give each operation a set-up time and cost.
        seed: Seeds every random choice (0 by default).
    """
    return emit_generated("flow-shop", **locals())


COMMAND = plan
