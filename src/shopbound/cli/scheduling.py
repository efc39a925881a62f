"""`shopbound schedule`, and `shopbound generate scheduling`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

from shopbound.cli.generating import emit_generated, emit_template
from shopbound.cli.options import Output, SolveOptions, TableOptions, check_suffix
from shopbound.cli.receipts import CheckOnly, reading, with_receipt
from shopbound.core.errors import InputError

_ORDERS, _PLANT = Group("The orders' columns", sort_key=-4), Group("Lines and changeovers", sort_key=-3)
_TIME = Group("Time and prices", sort_key=-2)

Column = Annotated[str | None, Parameter(group=_ORDERS)]


def schedule(
    orders: Path | None = None,
    /,
    *,
    template: Annotated[Path | None, Parameter(group=_PLANT)] = None,
    id: Column = None,
    by: Annotated[tuple[str, ...], Parameter(group=_ORDERS)] = (),
    duration: Column = None,
    quantity: Column = None,
    line: Column = None,
    due: Column = None,
    deadline: Column = None,
    release: Column = None,
    penalty: Column = None,
    keep: Column = None,
    products: Annotated[Path | None, Parameter(group=_PLANT)] = None,
    lines: Annotated[str | None, Parameter(group=_PLANT)] = None,
    rates: Annotated[Path | None, Parameter(group=_PLANT)] = None,
    changeovers: Annotated[tuple[str, ...], Parameter(group=_PLANT)] = (),
    weight: Annotated[tuple[str, ...], Parameter(group=_PLANT)] = (),
    missing: Annotated[str | None, Parameter(group=_PLANT)] = None,
    cost_column: Annotated[str | None, Parameter(group=_PLANT)] = None,
    combine: Annotated[Literal["sum", "max"] | None, Parameter(group=_PLANT)] = None,
    begin: Annotated[str | None, Parameter(group=_TIME)] = None,
    shifts: Annotated[str | None, Parameter(group=_TIME)] = None,
    closed: Annotated[tuple[str, ...], Parameter(group=_TIME)] = (),
    unit: Annotated[Literal["minutes", "hours", "seconds", "days"] | None, Parameter(group=_TIME)] = None,
    dates: Annotated[Literal["dmy", "mdy"] | None, Parameter(group=_TIME)] = None,
    cost: Annotated[tuple[str, ...], Parameter(group=_TIME)] = (),
    tables: TableOptions = TableOptions(),
    check: CheckOnly = False,
    options: SolveOptions = SolveOptions(),
) -> int:
    """Share orders over lines and give them times, against due dates.

    Args:
        orders: A table with a row for each order, or a workbook in the template's form.
        template: Write a filled example to edit, as an .xlsx file, and stop. It needs no flag.
        id: The order's id (row numbers by default).
        by: The columns whose changes take time, such as shape,color. Each is a stage.
        duration: Its run time on any line. A pattern such as 'Line*' names a column for each line.
        quantity: Its quantity, which is divided by a rate or by the line's speed.
        line: The lines that it may use, as a list. A blank means any.
        due: When it is due. A date without a time means the end of that day.
        deadline: When it must be done.
        release: When it may begin.
        penalty: How much its lateness weighs (1 by default).
        keep: Marks the orders that have begun or are promised, which keep their line and place.
        products: A product master, whose columns serve as the orders'. FILE:SHEET names a sheet.
        lines: How many like lines there are, or a table: name, speed, available, shifts, present levels.
        rates: Products by lines, as a matrix or a list. Without a rate, that line cannot run it.
        changeovers: STAGE=FILE, a matrix or a list of from, to, time and perhaps line.
        weight: STAGE=W multiplies a stage's times. Without a table, it is the time of each change.
        missing: What a change that its table lacks means: forbid, or a time.
        cost_column: The column of times in a list of pairs, where several could be.
        combine: Stages that change at once take their sum (the default), or the longest of them.
        begin: When the plan begins: "2027-01-08 06:00", or "Mon 06:00" for the next (now by default).
        shifts: The open hours, as in "Mon-Fri 06:00-22:00, Sat 06:00-12:00", or a table of them.
        closed: Days or spans that are shut, as in "2027-12-24 to 2027-12-26", or a table of them.
        unit: The unit of plain numbers and of the objective (minutes by default).
        dates: Whether the day or the month comes first, where no date shows it.
        cost: KIND=PRICE for changeover, tardiness, late or makespan; what is left out is then free.
            By default changeover and tardiness cost 1 each.
    """
    if template is not None:
        if orders is not None or options != SolveOptions() or tables != TableOptions():
            raise InputError("--template only writes an example. Give it alone, then schedule that file.")
        check_suffix("--template", template, [".xlsx"])
        return emit_template("scheduling", "schedule", template)
    if orders is None:
        raise InputError("Give a list of orders. To see one: shopbound schedule --template week.xlsx")

    from shopbound.cli import sequence_words as words
    from shopbound.cli.answering import solve_and_answer
    from shopbound.tables import Source
    from shopbound.tables.scheduling.instance import from_orders, text_or_table
    from shopbound.tables.scheduling.request import COLUMN_FLAGS, Request
    from shopbound.views.scheduling.planner import present_week

    listing, setups = words.sources(orders, changeovers, tables.sheet, "schedule")
    columns = (id, duration, quantity, line, due, deadline, release, penalty, keep)
    request = Request(
        name=Source.parse(orders).path.stem,
        columns={flag: name for flag, name in zip(COLUMN_FLAGS, columns, strict=True) if name is not None},
        by=words.names(by),
        changeovers=setups,
        weights=words.weights(weight),
        missing=words.missing(missing),
        cost_column=cost_column,
        combine=combine,
        products=products and Source.parse(products),
        lines=None if lines is None else int(lines) if lines.isdecimal() else Source.parse(lines),
        rates=rates and Source.parse(rates),
        costs=words.prices(cost),
        unit=unit,
        begin=begin,
        shifts=text_or_table(shifts),
        closed=list(map(text_or_table, closed)),
        dates=dates,
    )
    given = (listing, request.products, request.lines, request.rates, request.shifts, *request.closed)
    inputs = [it.path for it in (*given, *(it for _, it in setups)) if isinstance(it, Source)]
    with reading(replace(tables, sheet=None), check) as (reader, receipt):
        instance, rows = from_orders(listing, request, reader)
    view = with_receipt(partial(present_week, orders=rows), receipt)
    return 0 if check else solve_and_answer(instance, options, inputs, view)


def generate(
    *, lines: int = 3, jobs: int = 50, nights: bool = False, seed: int = 0, output: Output = None
) -> int:
    """A filling plant's orders, with colours, packs and due dates, on lines of unequal speed.

    Args:
        lines: How many lines there are (3 by default).
        jobs: How many jobs there are (50 by default). The plan has as many days as they need.
        nights: Close the lines for eight hours each night.
        seed: Seeds every random choice (0 by default).
    """
    return emit_generated("scheduling", **locals())


COMMAND = schedule
