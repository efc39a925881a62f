"""`shopbound level`, and `shopbound generate mixed-model`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

from shopbound.cli.generating import emit_generated
from shopbound.cli.options import RULES, Output, SolveOptions, TableOptions, check_figure, check_is_table
from shopbound.cli.receipts import CheckOnly, reading, with_receipt
from shopbound.core.errors import InputError, located
from shopbound.core.key_values import key_values

_DEMAND = Group("Demand", sort_key=-2)


def level(
    file: Path | None = None,
    /,
    *,
    demand: Annotated[tuple[str, ...], Parameter(group=_DEMAND)] = (),
    model: Annotated[str | None, Parameter(group=_DEMAND)] = None,
    quantity: Annotated[str | None, Parameter(group=_DEMAND)] = None,
    count_rows: Annotated[bool, Parameter(group=_DEMAND)] = False,
    setup_weight: Annotated[float, Parameter(group=RULES)] = 0,
    variation_weight: Annotated[float, Parameter(group=RULES)] = 1,
    tables: TableOptions = TableOptions(),
    check: CheckOnly = False,
    options: SolveOptions = SolveOptions(),
) -> int:
    """Spread each model's units evenly over a mixed-model line.

    Args:
        file: A table of models and their demand.
        demand: The demand, in place of a file: A=6,B=3.
        model: The column of models, unless it is called model, product, item or the like.
        quantity: The column of demand, unless it is called demand, quantity, units or the like.
        count_rows: Take each row as one unit.
        setup_weight: What each set-up costs (0 by default).
        variation_weight: What each unit of variation from the ideal output costs (1 by default).
    """
    from shopbound.cli.answering import solve_and_answer
    from shopbound.data.mixed_model import MixedModel
    from shopbound.tables.mixed_model.instance import read_demand
    from shopbound.views.mixed_model.presentation import present

    if (file is None) == (not demand):
        raise InputError("Give either a demand table or --demand A=6,B=3, with no space after a comma.")
    check_figure("--setup-weight", setup_weight, 0)
    check_figure("--variation-weight", variation_weight, 0)
    make = partial(MixedModel, setup_weight=setup_weight, variation_weight=variation_weight)
    if file is None:
        if model or quantity or count_rows or check or tables.sheet or tables.decimal or tables.encoding:
            raise InputError("--demand reads no table. Drop the options about columns, sheets and marks.")
        return solve_and_answer(make(demand=_typed_demand(demand)), options, [])
    check_is_table("level", file)
    if quantity and count_rows:
        raise InputError("--count-rows takes each row as one unit, so no --quantity. Drop one of them.")
    with reading(tables, check) as (reader, receipt):
        table = read_demand(file, reader, model, quantity, count_rows)
        with located(file):
            instance = make(demand=table.demand)
    view = with_receipt(partial(present, table=table), receipt)
    return 0 if check else solve_and_answer(instance, options, [file], view)


def _typed_demand(words: tuple[str, ...]) -> dict[str, int]:
    from shopbound.tables import Spellings

    pairs = key_values("--demand", filter(str.strip, ",".join(words).split(",")), "MODEL=UNITS")
    spelling = Spellings()
    for name, units in pairs.items():
        if spelling(name) != name:
            raise InputError(f"--demand: names {spelling(name)!r} twice, once as {name!r}. Name it once.")
        if not (units.isdecimal() and len(units) <= 12):
            raise InputError(f"--demand: {name!r} has {units!r}. Write a whole number of units, 0 or more.")
    return {name: int(units) for name, units in pairs.items()}


def generate(
    *,
    family: Literal["even", "graded", "skewed"] = "graded",
    models: int = 10,
    units: int = 100,
    setup_weight: float = 0,
    variation_weight: float = 1,
    seed: int = 0,
    output: Output = None,
) -> int:
    """A demand drawn by the models' popularity.

    Args:
        family: Models that are equally popular, steadily less so (the default), or a few far ahead.
        models: How many models there are (10 by default).
        units: The total demand (100 by default).
        setup_weight: What each set-up costs (0 by default).
        variation_weight: What each unit of variation costs (1 by default).
        seed: Seeds every random choice (0 by default).
    """
    return emit_generated("mixed-model", **locals())


COMMAND = level
