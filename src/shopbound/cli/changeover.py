"""`shopbound sequence`, and `shopbound generate changeover`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

from shopbound.cli.generating import emit_generated
from shopbound.cli.options import RULES, Output, SolveOptions, TableOptions
from shopbound.cli.receipts import CheckOnly, reading, with_receipt

_LINE = Group("Orders and changeovers", sort_key=-2)


def sequence(
    orders: Path | None = None,
    /,
    *,
    by: Annotated[tuple[str, ...], Parameter(group=_LINE)] = (),
    changeovers: Annotated[tuple[str, ...], Parameter(group=_LINE)] = (),
    weight: Annotated[tuple[str, ...], Parameter(group=_LINE)] = (),
    id: Annotated[str | None, Parameter(group=_LINE)] = None,
    products: Annotated[Path | None, Parameter(group=_LINE)] = None,
    missing: Annotated[str | None, Parameter(group=_LINE)] = None,
    cost_column: Annotated[str | None, Parameter(group=_LINE)] = None,
    start: Annotated[tuple[str, ...], Parameter(group=RULES)] = (),
    after: Annotated[str | None, Parameter(group=RULES)] = None,
    cyclic: Annotated[bool, Parameter(group=RULES)] = False,
    split: Annotated[bool, Parameter(group=RULES)] = False,
    objective: Annotated[Literal["total", "max"], Parameter(group=RULES)] = "total",
    combine: Annotated[Literal["sum", "max"], Parameter(group=RULES)] = "sum",
    tables: TableOptions = TableOptions(),
    check: CheckOnly = False,
    options: SolveOptions = SolveOptions(),
) -> int:
    """Order a list of orders for the least changeover.

    Args:
        orders: A table with a row for each order. Without it, each level of one changeover table runs once.
        by: The columns whose changes cost something, such as shape,color. Each is a stage.
        changeovers: STAGE=FILE, a matrix or a list of from, to and cost; FILE:SHEET names a sheet.
            With one stage, STAGE= may be left out. A stage without a table pays 1 a change.
        weight: STAGE=W multiplies a stage's costs.
        id: The column of order ids (row numbers by default).
        products: A product master, whose columns serve as the orders'.
        missing: What a change that its table lacks means: forbid, or a cost.
        cost_column: The column of costs in a list of pairs, where several could be.
        start: STAGE=LEVEL,... that the line is set up for now.
        after: The column that lists the ids which must run earlier.
        cyclic: A product wheel: the last batch changes back to the first.
        split: Let orders with the same levels run apart.
        objective: Least total cost (the default), or least cost for the busiest stage.
        combine: Stages that change at once cost their sum (the default), or the dearest of them.
    """
    from shopbound.cli import sequence_words as words
    from shopbound.cli.answering import solve_and_answer
    from shopbound.data.changeover.detours import detour_note
    from shopbound.tables.changeover.instance import Rules, from_orders, from_table_alone
    from shopbound.views.changeover.presentation import present

    listing, setups = words.sources(orders, changeovers, tables.sheet)
    inputs = [source.path for source in (listing, *(source for _, source in setups)) if source]
    rules = Rules(
        name=inputs[0].stem if inputs else None,
        id=id,
        products=products,
        after=after,
        split=split,
        weights=words.weights(weight),
        start=words.per_stage("--start", start),
        missing=words.missing(missing),
        cost_column=cost_column,
        cyclic=cyclic,
        objective=objective,
        combine=combine,
    )
    with reading(replace(tables, sheet=None), check) as (reader, receipt):
        if listing is None:
            for_orders = {"--id": id, "--after": after, "--split": split, "--products": products}
            stage = words.lone_stage(words.names(by), setups, for_orders)
            instance, order_list = from_table_alone(setups[0][1], stage, rules, reader), None
        else:
            instance, order_list = from_orders(listing, words.names(by), setups, rules, reader)
            if detour := detour_note(instance):
                reader.note(detour)
    view = with_receipt(partial(present, orders=order_list), receipt)
    return 0 if check else solve_and_answer(instance, options, [*inputs, *filter(None, [products])], view)


def generate(
    *,
    family: Literal["unit", "random", "paint"] = "random",
    levels: int = 20,
    batches: int = 100,
    stages: int = 2,
    seed: int = 0,
    output: Output = None,
) -> int:
    """Distinct batches over stages with the same number of levels.

    Args:
        family: Set-ups that all cost 1, random ones (the default), or paint families and shades.
        levels: Levels in each stage (20 by default).
        batches: How many batches there are (100 by default).
        stages: How many stages there are (2 by default).
        seed: Seeds every random choice (0 by default).
    """
    return emit_generated("changeover", **locals())


COMMAND = sequence
