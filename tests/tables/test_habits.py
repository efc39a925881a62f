"""A clean table, dressed in a random mix of planners' habits, gives the same instance or names the cause."""

import datetime
import random

import openpyxl
import pytest
from table_files import csv_file

from shopbound import Changeover, FlowShop, InputError
from shopbound.tables import TableReader
from shopbound.tables.mixed_model.instance import read_demand
from shopbound.tables.modules.columns import SalesColumns
from shopbound.tables.modules.instance import read_sales

NAMES = ["white", "crème", "red", "dark blue", "black"]
GERMAN = {"order": "Auftrag", "color": "Farbe", "quantity": "Menge", "model": "Modell", "product": "Artikel"}
MONTHS = [
    ["Nov", "Dec", "Jan"],
    ["Nov-26", "Dec-26", "Jan-27"],
    ["11/2026", "12/2026", "01/2027"],
    ["112026", "122026", "012027"],
    ["2026-W52", "2026-W53", "2027-W01"],
    ["21.12.2026", "28.12.2026", "04.01.2027"],
]
TIMES = [
    lambda minutes: f"{minutes // 60}:{minutes % 60:02}",
    lambda minutes: f"{minutes} min",
    lambda minutes: f"{minutes // 60} h {minutes % 60:02}",
    lambda minutes: datetime.time(minutes // 60, minutes % 60),
]


def dressed(rng, path, rows, *, sums=(), is_list=True):
    """The saved file, and the error value that was planted in it, if any. `sums` are columns that add up."""
    header, *data = [list(row) for row in rows]
    width, body, planted = len(header), [list(row) for row in data], None

    def habit(chance=0.3):
        return rng.random() < chance

    if habit(0.08):
        planted = body[-1][sums[-1] if sums else 1] = rng.choice(["#NV", "#¡VALOR!", "#DIV/0!"])
    if is_list and all(name in GERMAN for name in header) and habit():
        body.insert(0, [GERMAN[name] for name in header])
    if sums and not planted and habit(0.5):
        total = [sum(row[k] for row in data) if k in sums else None for k in range(width)]
        body.append([rng.choice(["Total", "Summe", "All items", "Grand Total"]), *total[1:]])
        if habit():
            body.append(["Capacity", *(900 if k in sums else None for k in range(1, width))])
    elif is_list and sums and habit():
        body += [[], ["supplier", "town", "rating", "since"][:width], ["Ash", "Ely", 4, 1999][:width]]
    if habit():
        body += [[], ["Printed on 3 March by Jo"]]
    lines = [[f" {name.upper()}" if habit() else name for name in header], *body]
    if habit():
        lines = [["Plan for week 12"], [], *lines]
    if habit():
        lines = [[None, *line] for line in lines]
    if habit(0.12):  # few, as each starts a process
        book = openpyxl.Workbook()
        book.active.title = path.name
        for line in lines:
            book.active.append(line)
        book.active.row_dimensions[len(lines) - 1].hidden = habit()
        book.save(path := path.with_suffix(".xlsx"))
        return path, planted
    lines = [line + [None] * (max(map(len, lines)) - len(line)) for line in lines]
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return csv_file(path.with_suffix(".csv"), lines, encoding, delimiter=rng.choice(",;\t")), planted


def sequence(rng, folder):
    colors = rng.sample(NAMES, 4)
    orders = [
        ["order", "color", "quantity"],
        *([f"A{k}", it, rng.randint(5, 90)] for k, it in enumerate(colors * 2)),
    ]
    cost = {(a, b): 15 * rng.randint(1, 9) * (a != b) for a in colors for b in colors}
    shown = rng.choice([int, *TIMES])
    layout = rng.randrange(3)
    if layout == 2:
        table = [["from", "to", "time"], *([*pair, shown(it)] for pair, it in cost.items())]
    else:
        table = [["to\\from" if layout else "from\\to", *colors]]
        table += [[a, *(shown(cost[(b, a) if layout else (a, b)]) for b in colors)] for a in colors]
    listing, first = dressed(rng, folder / "orders", orders, sums=[2])
    setups, second = dressed(rng, folder / "colors", table, is_list=False)
    clean = {"by": "color", "id": "order"}
    return (
        lambda: Changeover.from_rows(listing, **clean, changeovers={"color": setups}),
        Changeover.from_rows(orders, **clean, changeovers={"color": cost}),
        [first, second],
    )


def level(rng, folder):
    demand = {name: rng.randint(5, 40) for name in rng.sample(NAMES, 3)}
    path, planted = dressed(rng, folder / "mix", [["model", "quantity"], *demand.items()], sums=[1])
    return lambda: read_demand(path, TableReader()).demand, demand, [planted]


def modules(rng, folder):
    sold = {tuple(sorted(rng.sample(NAMES, size))): rng.randint(5, 40) for size in (1, 2, 3)}
    if is_bill := rng.random() < 0.5:
        rows = [
            ["product", "component", "sold"],
            *([f"P{len(own)}", it, n] for own, n in sold.items() for it in own),
        ]
    else:
        rows = [
            ["product", "options", "sold"],
            *([f"P{len(own)}", ", ".join(own), n] for own, n in sold.items()),
        ]
    path, planted = dressed(rng, folder / "sales", rows, sums=[] if is_bill else [2])

    def read():
        sales = read_sales(TableReader().table(path, SalesColumns().expected), SalesColumns())
        return {product.components: product.demand for product in sales.products}

    return read, sold, [planted]


def plan(rng, folder):
    demand = {name: [rng.randint(5, 90) for _ in range(3)] for name in rng.sample(NAMES, 2)}
    periods, order = rng.choice(MONTHS), rng.sample(range(3), 3)
    if is_wide := rng.random() < 0.5:
        rows = [
            ["product", *(periods[t] for t in order)],
            *([it, *(own[t] for t in order)] for it, own in demand.items()),
        ]
    else:
        rows = [
            ["product", "period", "demand"],
            *([it, periods[t], own[t]] for it, own in demand.items() for t in order),
        ]
    heading, time = rng.choice([("time (min)", 6), ("time (s)", 360), ("rate (pcs/h)", 10), ("time", "0:06")])
    capacity = rng.choice([("capacity (min)", 600), ("capacity", "10:00")])
    tables = {
        rng.choice(["demand", "forecast"]): (rows, {"sums": [1, 2, 3] if is_wide else [2]}),
        rng.choice(["machines", "resources"]): ([["machine", capacity[0]], ["saw", capacity[1]]], {}),
        rng.choice(["operations", "routing"]): (
            [["product", "machine", heading], *([it, "saw", time] for it in demand)],
            {},
        ),
    }
    planted = [dressed(rng, folder / name, own, **options)[1] for name, (own, options) in tables.items()]

    def read():
        plant = FlowShop.from_tables(folder)
        (saw,) = plant.workshops[0].machines
        return (
            {it.name: list(it.demand) for it in plant.products},
            saw.capacity,
            {it.time for it in saw.operations.values()},
        )

    return read, (demand, 600, {6}), planted


@pytest.mark.parametrize("problem", [sequence, level, modules, plan])
@pytest.mark.parametrize("seed", range(40))
def test_habits_change_nothing(tmp_path, problem, seed):
    read, clean, planted = problem(random.Random(seed), tmp_path)
    try:
        assert read() == clean
    except InputError as refusal:
        assert any(error in str(refusal) for error in filter(None, planted)), refusal
